-- Sends chunks of data to other servers. It runs once.
--
-- Those servers commit just before this one, and not atomically with it. So chunks are only ever added there by the transaction that
-- needs them, and deleted by a vacuum once their nodes are gone for good. A failure at any point leaves nothing worse than unused chunks.
CREATE EXTENSION IF NOT EXISTS postgres_fdw SCHEMA lobdriver;
CREATE TABLE lobdriver.far_chunks (lob int8 NOT NULL, chunk int8 NOT NULL, data bytea NOT NULL) PARTITION BY HASH (lob);

-- A vacuum lists the unused chunks here, and flushes that commit. Only then is it sure that no crash brings their nodes back.
CREATE TABLE lobdriver.far_unused (lob int8, chunk int8, PRIMARY KEY (lob, chunk));

-- Names the database whose tables on the servers start with the prefix. A restored copy finds another's name here.
CREATE TABLE lobdriver.far_home (home text NOT NULL, prefix text NOT NULL);

CREATE OR REPLACE FUNCTION lobdriver.this_database() RETURNS text LANGUAGE sql STABLE
RETURN (SELECT system_identifier || '/' || d.oid FROM pg_catalog.pg_control_system(), pg_catalog.pg_database d WHERE d.datname = pg_catalog.current_database());

CREATE OR REPLACE FUNCTION lobdriver.owns_far_tables() RETURNS bool LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  own_prefix text := (SELECT prefix FROM lobdriver.far_home WHERE home = lobdriver.this_database());
BEGIN
  RETURN own_prefix IS NOT NULL AND NOT EXISTS (
    SELECT FROM pg_inherits JOIN pg_foreign_table ON ftrelid = inhrelid, pg_options_to_table(ftoptions)
    WHERE inhparent = 'lobdriver.far_chunks'::regclass AND option_name = 'table_name' AND NOT starts_with(option_value, own_prefix));
END $$;

CREATE OR REPLACE FUNCTION lobdriver.send_far() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan AS $$
BEGIN
  -- A copy keeps its chunks here, since the original's vacuum would delete them there.
  IF NOT lobdriver.owns_far_tables() THEN
    RETURN NEW;
  END IF;
  IF NEW.lob > 0 THEN
    INSERT INTO lobdriver.far_chunks VALUES (NEW.*);
  ELSIF (SELECT refs FROM lobdriver.nodes WHERE lob = NEW.lob AND chunk = NEW.chunk) = 1 THEN
    -- A deduplicated chunk is new here, and the same one may still be waiting for a vacuum there.
    DELETE FROM lobdriver.far_unused WHERE lob = NEW.lob AND chunk = NEW.chunk;
    DELETE FROM lobdriver.far_chunks WHERE lob = NEW.lob AND chunk = NEW.chunk;
    INSERT INTO lobdriver.far_chunks VALUES (NEW.*) ON CONFLICT DO NOTHING;
  END IF;
  RETURN NULL;
END $$;

REVOKE EXECUTE ON FUNCTION lobdriver.send_far() FROM PUBLIC;

-- Byte 9 is a chunk's role, and 0 is data.
CREATE OR REPLACE TRIGGER send_far BEFORE INSERT ON lobdriver.chunks FOR EACH ROW WHEN (pg_catalog.get_byte(NEW.data, 9) = 0) EXECUTE FUNCTION lobdriver.send_far();

-- Default privileges may have given a new table to anyone, tenants included.
CREATE OR REPLACE FUNCTION lobdriver.revoke_grants(target regclass) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  holder oid;
BEGIN
  FOR holder IN SELECT DISTINCT grantee FROM pg_class, aclexplode(relacl) WHERE oid = target AND grantee <> relowner LOOP
    EXECUTE format('REVOKE ALL ON %s FROM %s CASCADE', target, CASE WHEN holder = 0 THEN 'PUBLIC' ELSE holder::regrole::text END);
  END LOOP;
END $$;

-- Whoever may read or vacuum the chunks here may do so there.
DO $$
DECLARE
  given record;
BEGIN
  PERFORM lobdriver.revoke_grants(pg_catalog.unnest('{lobdriver.far_chunks, lobdriver.far_unused, lobdriver.far_home}'::regclass[]));
  FOR given IN
    SELECT privilege_type, CASE WHEN grantee = 0 THEN 'PUBLIC' ELSE grantee::regrole::text END AS holder
    FROM pg_catalog.pg_class, pg_catalog.aclexplode(relacl) WHERE oid = 'lobdriver.chunks'::regclass AND privilege_type IN ('SELECT', 'INSERT', 'DELETE')
  LOOP
    EXECUTE pg_catalog.format('GRANT %s ON lobdriver.far_chunks, lobdriver.far_unused TO %s', given.privilege_type, given.holder);
  END LOOP;
END $$;

-- One statement for each LOB runs on its server. A join would lock every row of every server.
CREATE OR REPLACE FUNCTION lobdriver.sweep_far() RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan AS $$
DECLARE
  unused record;
BEGIN
  FOR unused IN SELECT lob, array_agg(chunk) AS chunks FROM (SELECT * FROM lobdriver.far_unused EXCEPT SELECT lob, chunk FROM lobdriver.nodes) u GROUP BY lob LOOP
    DELETE FROM lobdriver.far_chunks WHERE lob = unused.lob AND chunk = ANY (unused.chunks);
  END LOOP;
  DELETE FROM lobdriver.far_unused WHERE true;
END $$;

GRANT EXECUTE ON FUNCTION lobdriver.owns_far_tables(), lobdriver.sweep_far() TO PUBLIC;

-- These statements take no parameters, so the functions quote their values.
CREATE OR REPLACE FUNCTION lobdriver.define_shard(server name, host text, port text, dbname text, sslmode text, login text, password text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
  EXECUTE format('CREATE SERVER IF NOT EXISTS %I FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host %L, port %L, dbname %L, sslmode %L, options %L)',
    server, host, port, dbname, sslmode, '-c synchronous_commit=on');
  EXECUTE format('ALTER SERVER %I OPTIONS (SET sslmode %L)', server, sslmode);
  EXECUTE format('DROP USER MAPPING IF EXISTS FOR PUBLIC SERVER %I', server);
  EXECUTE format('CREATE USER MAPPING FOR PUBLIC SERVER %I OPTIONS (user %L, password %L)', server, login, password);
END $$;

-- Points one of the partitions to a new table on a server, after copying what it had.
CREATE OR REPLACE FUNCTION lobdriver.place_part(part int4, parts int4, server name, far_schema text, far_table text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  own_name name := 'far_chunks_' || part;
BEGIN
  EXECUTE format('CREATE FOREIGN TABLE lobdriver.far_moving (lob int8 NOT NULL, chunk int8 NOT NULL, data bytea NOT NULL) SERVER %I OPTIONS (schema_name %L, table_name %L)',
    server, far_schema, far_table);
  IF to_regclass('lobdriver.' || own_name) IS NOT NULL THEN
    EXECUTE format('INSERT INTO lobdriver.far_moving SELECT * FROM lobdriver.%I', own_name);
    EXECUTE format('DROP FOREIGN TABLE lobdriver.%I', own_name);
  END IF;
  PERFORM lobdriver.revoke_grants('lobdriver.far_moving'::text::regclass);
  EXECUTE format('ALTER TABLE lobdriver.far_moving OWNER TO %s', (SELECT relowner::regrole FROM pg_class WHERE oid = 'lobdriver.far_chunks'::regclass));
  EXECUTE format('ALTER TABLE lobdriver.far_moving RENAME TO %I', own_name);
  EXECUTE format('ALTER TABLE lobdriver.far_chunks ATTACH PARTITION lobdriver.%I FOR VALUES WITH (MODULUS %s, REMAINDER %s)', own_name, parts, part);
END $$;

REVOKE EXECUTE ON FUNCTION lobdriver.revoke_grants(regclass), lobdriver.define_shard(name, text, text, text, text, text, text), lobdriver.place_part(int4, int4, name, text, text) FROM PUBLIC;
