"""Writing a pack in any of its formats."""

import base64
import binascii
import io
from importlib import import_module
from pathlib import Path

from macrodesk.errors import MacrodeskError
from macrodesk.files import write_together
from macrodesk.forecasting.results import Forecast
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.pack.contents import document_of
from macrodesk.pack.document import Bank, Document
from macrodesk.pack.inputs import PackInputs
from macrodesk.pack.language import ENGLISH, language_of

# The module that has a function of each suffix's name. Their libraries load only when needed.
FORMATS = {"pdf": "pages", "docx": "word", "pptx": "slides", "html": "pages"}
_LOGO_PIXELS, _MOST_PIXELS = (900, 300), 25_000_000


def rendered(document: Document, suffix: str) -> bytes:
    if suffix not in FORMATS:
        raise MacrodeskError(f"A pack is written as {', '.join(FORMATS)}, and not as '{suffix}'.")
    content: bytes = getattr(import_module(f"macrodesk.pack.{FORMATS[suffix]}"), suffix)(document)
    return content


def write_pack(
    forecast: Forecast,
    path: str | Path,
    *,
    title: str = "Forecast",
    language: str = ENGLISH,
    settings: ForecastSettings | None = None,
    previous: Forecast | None = None,
    inflation_target: float | None = None,
    bank: Bank | None = None,
    simulated: bool = False,
) -> None:
    """Write a forecast as a committee's pack, in the format that the path's suffix names.

    `settings` are those that it was made with, which give its conditions, judgement and events.
    `previous` is the last round's forecast, to set beside it. `simulated` marks every page so.
    """
    say, own = language_of(language), with_plain_logo(bank or Bank())
    inputs = PackInputs(
        say.name(title),
        forecast,
        settings or ForecastSettings(),
        own,
        target=inflation_target,
        previous=previous,
        is_simulated=simulated,
    )
    content = rendered(document_of(inputs, say), Path(path).suffix.lstrip(".").lower())
    write_together(Path(path).parent, {Path(path).name: content})


def with_plain_logo(bank: Bank) -> Bank:
    """With its logo drawn anew as a small PNG, so that no format meets the file itself."""
    from PIL import Image

    if not bank.logo:
        return bank
    try:
        image = Image.open(
            io.BytesIO(base64.b64decode(bank.logo, validate=True)), formats=("PNG", "JPEG")
        )
        if image.width * image.height > _MOST_PIXELS:
            raise MacrodeskError(
                f"The logo has {image.width} by {image.height} pixels. Make it smaller."
            )
        plain = image.convert("RGBA")
    except (OSError, SyntaxError, ValueError, binascii.Error, Image.DecompressionBombError):
        raise MacrodeskError("The logo must be a PNG or JPEG picture, in base 64.") from None
    plain.thumbnail(_LOGO_PIXELS)
    plain.save(file := io.BytesIO(), "PNG")
    return bank.model_copy(update={"logo": base64.b64encode(file.getvalue()).decode()})
