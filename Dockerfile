FROM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=${VERSION}" -o /rosterd ./cmd/daemon

# Alpine brings the system's certificate authorities, and wget for the health check.
FROM alpine:3.22
RUN addgroup -g 10001 rosterd && adduser -D -u 10001 -G rosterd -h /var/lib/rosterd rosterd
COPY --from=build /rosterd /usr/local/bin/rosterd
USER 10001:10001
WORKDIR /var/lib/rosterd
# This is beyond loopback, so all but the health checks need ROSTERD_HTTP_TOKEN.
ENV ROSTERD_HTTP_LISTEN=0.0.0.0:8080
ENV ROSTERD_DATA_DIR=/var/lib/rosterd
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=3s --start-period=60s CMD ["wget", "-q", "-O", "-", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["rosterd"]
CMD ["run"]
