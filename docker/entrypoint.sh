#!/bin/sh
# Runs fixpit. Beyond loopback its API needs a token, so an exchange that is given none makes one and keeps it.
set -eu

if [ "${1:-}" = serve ] && [ -z "${FIXPIT_HTTP_TOKEN:-}" ]; then
    if [ ! -s http-token ]; then
        (umask 077 && python -c 'import secrets; print(secrets.token_urlsafe(24))' >http-token)
    fi
    FIXPIT_HTTP_TOKEN=$(cat http-token)
    export FIXPIT_HTTP_TOKEN
    echo "Open the console at http://localhost:9880/#token=$FIXPIT_HTTP_TOKEN"
fi
exec fixpit "$@"
