"""The time to write a pack of at least 20 pages, in each format.

`python -m benchmarks.pack FILE...`, with a country's files. The pack is the projection model's, in
Russian, and its sections are repeated until it is long enough.
"""

import io
import sys
import time
from itertools import cycle

from pypdf import PdfReader

import macrodesk as md
from macrodesk.forecasting.scenarios import ForecastSettings
from macrodesk.pack.contents import document_of
from macrodesk.pack.document import Document
from macrodesk.pack.formats import FORMATS, rendered
from macrodesk.pack.inputs import PackInputs
from macrodesk.pack.language import language_of

_PAGES = 20


def pages_of(document: Document) -> int:
    return len(PdfReader(io.BytesIO(rendered(document, "pdf"))).pages)


if __name__ == "__main__":
    forecast = md.forecast(*sys.argv[1:], model="oil_exporter_qpm", scenarios=["brent_40"])
    inputs = PackInputs("Benchmark", forecast, ForecastSettings(), md.Bank(), target=4)
    began = time.perf_counter()
    document = document_of(inputs, language_of("ru"))
    composing, more = time.perf_counter() - began, cycle(list(document.sections))
    while (pages := pages_of(document)) < _PAGES:
        document.sections.extend(next(more) for _ in range(3))
    print(f"{pages} pages. Text, tables and charts' numbers: {composing:.1f} s")
    seconds = {}
    for suffix in FORMATS:
        began = time.perf_counter()
        rendered(document, suffix)
        seconds[suffix] = composing + time.perf_counter() - began
        print(f"{suffix}: {seconds[suffix]:.1f} s, {seconds[suffix] / seconds['pdf']:.2f} of PDF's")
