FROM python:3.11-slim AS build
COPY . /source
# Building the wheel builds the frontend, with a Node that pip fetches.
RUN python -m venv /opt/macrodesk \
 && /opt/macrodesk/bin/pip install --no-cache-dir --constraint /source/constraints.txt "/source[s3]"

FROM python:3.11-slim
RUN useradd --system --uid 10001 --home-dir /data macrodesk \
 && install --directory --owner macrodesk --mode 700 /data /data/artifacts /data/cache
COPY --from=build /opt/macrodesk /opt/macrodesk
ENV PATH=/opt/macrodesk/bin:$PATH \
    MACRODESK_HOME=/data \
    XDG_CACHE_HOME=/data/cache
USER macrodesk
WORKDIR /data
EXPOSE 8000
CMD ["macrodesk", "serve", "--host", "0.0.0.0"]
