FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY migrations migrations
COPY service service
COPY storage storage
COPY vm vm
RUN python -m venv /opt/txkiln
RUN /opt/txkiln/bin/pip install --no-cache-dir .

FROM python:3.11-slim
RUN useradd --uid 10001 --home-dir /data --create-home txkiln
COPY --from=build /opt/txkiln /opt/txkiln
ENV PATH=/opt/txkiln/bin:$PATH
ENV TXKILN_LISTEN=0.0.0.0:50051
ENV TXKILN_HTTP=0.0.0.0:8080
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 50051 8080
# It reads the ledger's head, so it fails while the database does.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["txkiln", "info"]
ENTRYPOINT ["txkiln"]
CMD ["serve"]
