FROM golang:1.26 AS build
RUN apt-get update && apt-get install --yes --no-install-recommends ca-certificates tzdata
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN CGO_ENABLED=0 go build -trimpath -ldflags=-s -o /out/usher .
RUN mkdir -p /out/home/data

FROM scratch
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
COPY --from=build /usr/share/zoneinfo /usr/share/zoneinfo
COPY --from=build /out/usher /usr/local/bin/usher
COPY --from=build --chown=65532:65532 /out/home /usher
USER 65532:65532
# So config.toml is read from /usher, and data_dir is /usher/data.
WORKDIR /usher
VOLUME /usher/data
ENTRYPOINT ["/usr/local/bin/usher"]
CMD ["run"]
