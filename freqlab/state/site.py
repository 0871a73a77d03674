"""The site with no gauge that a document describes."""

from dataclasses import replace

from freqcore import FreqError
from freqcore.answers.request import SiteChoice
from freqcore.regions.attributes import read_attributes
from freqlab.state.document import Document
from freqlab.state.settings import Settings
from freqlab.state.stations import stations_of
from freqlab.state.typed_numbers import read_number


class SiteUndescribed(FreqError):
    """Something that gives the site's mean flood is still to be entered."""


def typed_attributes(settings: Settings) -> dict[str, str]:
    """The text that was typed for each attribute, by its heading."""
    return {name: text for name, _, text in (entry.rpartition("=") for entry in settings.site_attributes)}


def with_attribute(document: Document, heading: str, text: str) -> Document:
    """A blank takes the attribute out of the regression."""
    typed = typed_attributes(document.settings) | {entry_name(heading): text.replace("=", " ").strip()}
    return document.with_settings(site_attributes=[f"{name}={text}" for name, text in typed.items() if text])


def entry_name(heading: str) -> str:
    """A heading as the setting keeps it."""
    return " ".join(heading.split())


def attribute_table(document: Document) -> bytes | None:
    return file[1] if (file := document.tables.get("attribute_file")) else None


def lenders(document: Document, code: str) -> SiteChoice:
    """The stations of the network with that `code`, and nothing yet of the site but its name and family."""
    settings = document.settings_at(document.here._replace(network=code))
    name = settings.site_name.strip() or SiteChoice.name
    network = stations_of(document, code).network
    return SiteChoice(network, settings.site_dist, settings.outside, settings.fewest, name=name)


def gauge_of(document: Document, names: list[str]) -> str:
    """The one that was chosen, or else the station shown, or else the first."""
    return next(name for name in (document.settings.site_gauge, document.record.name, *names) if name in names)


def site_choice(document: Document, code: str) -> SiteChoice:
    """With only what the chosen way to the mean flood uses."""
    settings, choice, table = document.settings, lenders(document, code), attribute_table(document)
    if settings.site_from == "typed":
        if settings.site_mean is None or settings.site_error is None:
            raise SiteUndescribed("Enter the site's mean flood and its standard error.")
        if not 0 <= settings.site_error < 300:
            raise FreqError(f"The standard error must be from 0 to under 300%, not {settings.site_error:g}.")
        return replace(choice, mean=float(settings.site_mean), error=settings.site_error / 100)
    if settings.site_from == "gauge":
        if settings.site_area is None or (settings.gauge_area is None and table is None):
            raise SiteUndescribed("Enter the catchment areas of the site and of the gauge.")
        gauge, exponent = gauge_of(document, choice.network.names), settings.site_exponent
        choice = replace(choice, gauge=gauge, area=float(settings.site_area), exponent=exponent)
        if settings.gauge_area is None:
            return replace(choice, attributes=table)
        return replace(choice, gauge_area=float(settings.gauge_area))
    if table is None:
        raise SiteUndescribed("Upload a table of the stations' attributes, and then enter the site's.")
    typed, columns = typed_attributes(settings), document.source.memo(read_attributes, table).columns
    site = tuple((name, read_number(typed[entry_name(name)], name)) for name in columns if entry_name(name) in typed)
    if not site:
        raise SiteUndescribed("Enter those of the site's attributes that you know, such as its area.")
    return replace(choice, attributes=table, site=site)
