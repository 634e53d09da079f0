-- Sends chunks of data to other servers. It can run any number of times.
--
-- Those servers commit just before this one, and not atomically with it. So chunks are only ever added there by the transaction that
-- needs them, and deleted by a vacuum once their nodes are gone for good. A failure at any point leaves nothing worse than unused chunks.
CREATE EXTENSION IF NOT EXISTS postgres_fdw SCHEMA lobdriver;
CREATE TABLE IF NOT EXISTS lobdriver.far_chunks (lob int8 NOT NULL, chunk int8 NOT NULL, data bytea NOT NULL) PARTITION BY HASH (lob);

CREATE OR REPLACE FUNCTION lobdriver.send_far() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan AS $$
BEGIN
  IF NEW.lob > 0 THEN
    INSERT INTO lobdriver.far_chunks VALUES (NEW.*);
  ELSIF (SELECT refs FROM lobdriver.nodes WHERE lob = NEW.lob AND chunk = NEW.chunk) = 1 THEN
    -- A deduplicated chunk is new here, and the same one may still be waiting for a vacuum there.
    DELETE FROM lobdriver.far_chunks WHERE lob = NEW.lob AND chunk = NEW.chunk;
    INSERT INTO lobdriver.far_chunks VALUES (NEW.*) ON CONFLICT DO NOTHING;
  END IF;
  RETURN NULL;
END $$;

REVOKE EXECUTE ON FUNCTION lobdriver.send_far() FROM PUBLIC;

-- Byte 9 is a chunk's role, and 0 is data.
CREATE OR REPLACE TRIGGER send_far BEFORE INSERT ON lobdriver.chunks FOR EACH ROW WHEN (pg_catalog.get_byte(NEW.data, 9) = 0) EXECUTE FUNCTION lobdriver.send_far();

-- Whoever may use the chunks here may use those there.
DO $$
DECLARE
  command text;
BEGIN
  FOR command IN
    SELECT pg_catalog.format('GRANT %s ON lobdriver.far_chunks TO %s', privilege_type, CASE WHEN grantee = 0 THEN 'PUBLIC' ELSE grantee::regrole::text END)
    FROM pg_catalog.pg_class, pg_catalog.aclexplode(relacl) WHERE oid = 'lobdriver.chunks'::regclass AND privilege_type IN ('SELECT', 'DELETE')
  LOOP
    EXECUTE command;
  END LOOP;
END $$;

-- These statements take no parameters, so the functions quote their values.
CREATE OR REPLACE FUNCTION lobdriver.define_shard(server name, host text, port text, dbname text, sslmode text, login text, password text) RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
BEGIN
  EXECUTE format('CREATE SERVER IF NOT EXISTS %I FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host %L, port %L, dbname %L, sslmode %L)', server, host, port, dbname, sslmode);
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
  EXECUTE format('ALTER TABLE lobdriver.far_moving OWNER TO %s', (SELECT relowner::regrole FROM pg_class WHERE oid = 'lobdriver.far_chunks'::regclass));
  EXECUTE format('ALTER TABLE lobdriver.far_moving RENAME TO %I', own_name);
  EXECUTE format('ALTER TABLE lobdriver.far_chunks ATTACH PARTITION lobdriver.%I FOR VALUES WITH (MODULUS %s, REMAINDER %s)', own_name, parts, part);
END $$;

REVOKE EXECUTE ON FUNCTION lobdriver.define_shard(name, text, text, text, text, text, text), lobdriver.place_part(int4, int4, name, text, text) FROM PUBLIC;
