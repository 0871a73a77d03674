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


def test_events_are_refused_with_a_way_out_and_no_download():
    app = opened(example="fish-deficits")
    assert "or state a parent" in said(app.error) and not app.get("download_button")
