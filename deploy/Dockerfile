# From the checkout's root: docker build --file deploy/Dockerfile --tag aula:0.1.0 .

FROM rust:1.95-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/usr/local/cargo/registry \
    --mount=type=cache,target=/source/target \
    cargo build --release --locked --package aula \
    && install --strip target/release/aula /aula

# The C library that Aula is tested with, and a shell for the backup's schedule.
FROM debian:bookworm-slim
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/
COPY --from=build /aula /usr/local/bin/aula
COPY LICENSE-APACHE LICENSE-MIT /usr/share/doc/aula/
RUN install --directory --owner 10001 --group 10001 --mode 700 /var/lib/aula
USER 10001:10001
ENV AULA_DATA=/var/lib/aula
EXPOSE 7070 9090
ENTRYPOINT ["aula"]
CMD ["serve"]
