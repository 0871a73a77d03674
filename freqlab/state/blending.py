"""Make the blend the current fit."""

from freqlab.state.changes import change
from freqlab.state.document import Document
from freqlab.state.settings import EVERY_MODEL

BLENDED_FAMILIES = tuple(model.dist for model in EVERY_MODEL if model.prior)


def blend_with_region(document: Document, dist: str | None = None) -> Document:
    """With the prior of the region that was formed from the loaded stations, or of them all if none was.

    Parameters
    ----------
    document : Document
        Its current station is the one that borrows.
    dist : str, optional
        The family. Unless given it is the regional one. One that has no blend gives way to the generalized logistic.

    Returns
    -------
    Document

    Raises
    ------
    FreqError
        If that blend cannot be fitted, so that the current fit stays as it was.
    """
    dist = dist or document.settings.growth
    chosen = {"dist": dist if dist in BLENDED_FAMILIES else "glo", "method": "blend", "prior_source": "region"}
    blended = change(document, **chosen, own_model=True, combined=False)
    blended.answer.fit  # noqa: B018 (raises if there is none)
    return blended
