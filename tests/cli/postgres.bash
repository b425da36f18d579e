# shellcheck shell=bash
# A private PostGIS server, on a Unix socket in a scratch folder. Load this file, call start_postgres
# in setup_file and stop_postgres in teardown_file, and connect with "PG:dbname=gis" or `sql`.

# PostgreSQL does not run as root.
as_postgres() {
    if ((EUID == 0)); then
        (cd / && runuser -u postgres -- "$@")
    else
        "$@"
    fi
}

postgres_program() {
    find /usr/lib/postgresql -name "$1" -path '*/bin/*' | sort -V | tail -n 1
}

# Sets PGHOST and PGUSER, and makes the database gis. The folder is not that of the tests, which the
# server's user may not enter, and whose path may be too long for a socket.
start_postgres() {
    unset PGHOSTADDR PGPORT PGSERVICE PGDATABASE
    PGHOST=$(mktemp -d /tmp/triwarp-pg.XXXXXX)
    export PGHOST PGUSER=postgres
    if ((EUID == 0)); then
        chown postgres "$PGHOST"
    fi
    as_postgres "$(postgres_program initdb)" --no-sync --auth=trust --username=postgres --encoding=UTF8 \
        --locale=C --pgdata="$PGHOST/data" >/dev/null
    as_postgres "$(postgres_program pg_ctl)" start --silent --wait --pgdata="$PGHOST/data" --log="$PGHOST/log" \
        --options="-k $PGHOST -c listen_addresses='' -c fsync=off" 3>&-
    psql -Xq postgres -c 'CREATE DATABASE gis'
    sql 'CREATE EXTENSION postgis'
}

stop_postgres() {
    [[ ${PGHOST:-} == /tmp/triwarp-pg.* ]] || return 0
    as_postgres "$(postgres_program pg_ctl)" stop --silent --wait --mode=immediate --pgdata="$PGHOST/data"
    rm -rf "$PGHOST"
}

# usage: sql STATEMENT; prints bare values.
sql() {
    psql -XAtq -v ON_ERROR_STOP=1 gis -c "$1"
}
