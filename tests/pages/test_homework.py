from tests.pages.driving import open_page, run, said


def opened(**more):
    app = open_page("learn", **more)
    app.session_state["homework"] = True
    return run(app)


def test_it_says_what_the_records_come_from_and_what_students_fit():
    app = opened(example="fish-maxima", dist="gum", method="lmom")
    assert "from the curve fitted to Fish River maxima, and students fit Gumbel · L-moments" in said(app.markdown)
    assert [button.label for button in app.get("download_button")] == ["Download the homework"]


def test_a_stated_parent_is_fitted_by_its_own_family():
    assert "from a stated distribution, and students fit Gumbel · L-moments" in said(opened(parent="gum").markdown)


def test_the_opening_example_cannot_be_the_parent_and_says_what_is():
    app = opened()
    assert "or state a parent" in said(app.info) and app.get("download_button")
    assert "a typical distribution of floods, and students fit Generalized extreme value" in said(app.markdown)


def test_a_model_with_no_working_is_refused_before_the_download():
    app = opened(example="fish-maxima", dist="gev", method="ml")
    assert "working" in said(app.error) and not app.get("download_button")
