"""The API's own pages. The stock ones load from a CDN, which these users cannot reach."""

from fastapi import FastAPI, Response
from fastapi.responses import HTMLResponse
from fastapi.staticfiles import StaticFiles

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>Macrodesk REST</title>
<link rel="icon" href="data:,"><link rel="stylesheet" href="/docs/static/swagger-ui.css"></head>
<body><div id="docs"></div>
<script src="/docs/static/swagger-ui-bundle.js"></script><script src="/docs/start.js"></script>
</body></html>"""
# With the header, a signed-in browser can try any route.
_START = """SwaggerUIBundle({
  url: "/openapi.json", dom_id: "#docs", validatorUrl: null, deepLinking: true, filter: true,
  docExpansion: "none", defaultModelsExpandDepth: 0,
  requestInterceptor: (request) => ((request.headers["X-Requested-With"] = "docs"), request),
});"""


def serve_documentation(app: FastAPI) -> None:
    app.mount("/docs/static", StaticFiles(packages=[("fastapi_offline", "static")]))

    @app.get("/docs", include_in_schema=False)
    def page() -> Response:
        return HTMLResponse(_PAGE)

    @app.get("/docs/start.js", include_in_schema=False)
    def start() -> Response:
        return Response(_START, media_type="text/javascript")
