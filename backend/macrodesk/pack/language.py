"""A language: its texts, from gettext catalogues, and its way with numbers and dates."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from babel import Locale, UnknownLocaleError
from babel.dates import format_date
from babel.messages.pofile import PoFileError, read_po
from babel.numbers import format_decimal

from macrodesk.errors import MacrodeskError

ENGLISH = "en"
SHIPPED = Path(__file__).parents[1] / "locales"
_FIELD, _QUARTER = re.compile(r"\{(\w+)\}"), re.compile(r"(\d{4})Q(\d)")
_MONTH, _SENTENCE_END = re.compile(r"\d{4}-\d\d"), re.compile(r"(?<=\.) (?=[A-Z])")
_DASH, _MINUS = "\N{EN DASH}", "\N{MINUS SIGN}"


@dataclass(frozen=True)
class Language:
    """Calling it translates a text and fills its `{fields}`. What it lacks stays in English."""

    code: str
    texts: Mapping[str, str]

    def __call__(self, text: str, /, **fields: object) -> str:
        # Not `format`, with which a catalogue could reach into the objects.
        return _FIELD.sub(lambda m: str(fields.get(m[1], m[0])), self.texts.get(text, text))

    def name(self, text: str) -> str:
        """A label or a unit, which may be the user's own."""
        return self.texts.get(text) or self._matched(text) or text

    def sentences(self, text: str) -> str:
        """A model's own remarks, each by a text of the catalogue whose fields it fits."""
        return " ".join(map(self.name, _SENTENCE_END.split(text)))

    @property
    def title(self) -> str:
        return (Locale.parse(self.code).display_name or self.code).capitalize()

    def number(self, value: float | None, digits: int = 1, signed: bool = False) -> str:
        if value is None:
            return _DASH
        plain = f"{abs(value):.{digits}f}"
        pattern = "#,##0" + "." * bool(digits) + "0" * digits
        sign = "" if not float(plain) else _MINUS if value < 0 else "+" * signed
        return sign + format_decimal(plain, pattern, self.code)

    def period(self, label: str) -> str:
        if found := _QUARTER.fullmatch(label):
            roman = ("I", "II", "III", "IV")[int(found[2]) - 1]
            return self("{year} Q{quarter}", year=found[1], quarter=found[2], roman=roman)
        if _MONTH.fullmatch(label):
            return format_date(datetime.date.fromisoformat(f"{label}-01"), "LLL y", self.code)
        return label

    def date(self, day: datetime.date) -> str:
        return format_date(day, "long", "en_GB" if self.code == ENGLISH else self.code)

    @cached_property
    def _patterns(self) -> list[tuple[re.Pattern[str], str]]:
        found = []
        for text in (t for t in self.texts if _FIELD.search(t) and len(_FIELD.sub("", t)) > 8):
            parts = _FIELD.split(text)
            pattern = (f"(?P<{p}>.+?)" if i % 2 else re.escape(p) for i, p in enumerate(parts))
            if len(set(parts[1::2])) == len(parts[1::2]):
                found.append((re.compile("".join(pattern)), text))
        return found

    def _matched(self, text: str) -> str | None:
        for pattern, key in self._patterns if len(text) < 400 else ():
            if found := pattern.fullmatch(text):
                fields = {
                    n: self.period(self.texts.get(v, v)) for n, v in found.groupdict().items()
                }
                return self(key, **fields)
        return None


def digits_for(values: Sequence[float | None]) -> int:
    largest = max((abs(each) for each in values if each is not None), default=0.0)
    return 0 if largest >= 1000 else 1 if largest >= 2 or largest < 1e-9 else 2 + (largest < 0.1)


def language_codes(own: Path | None = None) -> list[str]:
    """`own` is a folder of the bank's catalogues, which correct or add to the shipped ones."""
    files = (path for folder in (SHIPPED, own) if folder for path in sorted(folder.glob("*.po")))
    return list(dict.fromkeys([ENGLISH, *(path.stem for path in files)]))


def language_of(code: str, own: Path | None = None) -> Language:
    if code not in (codes := language_codes(own)):
        raise MacrodeskError(f"There is no language '{code}'. Choose {', '.join(codes)}.")
    try:
        Locale.parse(code)
    except (UnknownLocaleError, ValueError):
        raise MacrodeskError(f"The catalogue {code}.po is not named after a language.") from None
    texts: dict[str, str] = {}
    for path in (folder / f"{code}.po" for folder in (SHIPPED, own) if folder):
        texts |= _texts(path, path.stat().st_mtime_ns) if path.exists() else {}
    return Language(code, texts)


@lru_cache(maxsize=32)
def _texts(path: Path, _changed: int) -> dict[str, str]:
    try:
        with path.open("rb") as file:
            messages = [each for each in read_po(file, abort_invalid=True) if each.id]
    except (PoFileError, ValueError) as error:
        raise MacrodeskError(f"The catalogue {path.name} cannot be read: {error}") from None
    return {str(each.id): str(each.string) for each in messages if each.string and not each.fuzzy}
