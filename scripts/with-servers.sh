#!/usr/bin/env bash
# Runs a command while throwaway PostgreSQL and MariaDB servers listen on loopback.
set -euo pipefail

folder="$(mktemp -d)"
chmod 755 "$folder"
PATH="$(ls -d /usr/lib/postgresql/*/bin 2> /dev/null | sort -V | tail -1):$PATH:/usr/sbin"
free_port() { node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => s.close(console.log(String(s.address().port))))'; }
export PATH PGHOST=127.0.0.1 PGUSER=postgres PGPORT="$(free_port)" MYSQL_TCP_PORT="$(free_port)"

# PostgreSQL refuses to run as root.
as_postgres() { if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi; }
stop() {
  as_postgres pg_ctl -D "$folder/pg" -m immediate stop > /dev/null 2>&1 || true
  if [ -n "${mariadb:-}" ]; then kill -9 "$mariadb" && wait "$mariadb" 2> /dev/null || true; fi
  rm -rf "$folder"
}
trap stop EXIT

mkdir "$folder/pg"
if [ "$(id -u)" = 0 ]; then chown postgres "$folder/pg"; fi
as_postgres initdb -D "$folder/pg" -U postgres -A trust -E UTF8 --no-locale --no-sync > /dev/null
as_postgres pg_ctl -D "$folder/pg" -l "$folder/pg/log" -w start \
  -o "-p $PGPORT -h 127.0.0.1 -k $folder/pg -c fsync=off" > /dev/null

mariadb-install-db --no-defaults --datadir="$folder/maria" --user="$(id -un)" \
  --auth-root-authentication-method=normal > /dev/null
mariadbd --no-defaults --datadir="$folder/maria" --user="$(id -un)" --socket="$folder/maria.sock" \
  --bind-address=127.0.0.1 --port="$MYSQL_TCP_PORT" --secure-file-priv= \
  --character-set-server=utf8mb4 > "$folder/maria.log" 2>&1 &
mariadb=$!
for _ in $(seq 150); do
  mariadb-admin --no-defaults -h 127.0.0.1 -u root ping > /dev/null 2>&1 && break
  sleep 0.2
done

"$@"
