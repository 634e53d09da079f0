-- pg_dump of a database with version 2 of the chunk tables. Never regenerate it.

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;
CREATE SCHEMA lobdriver;
CREATE FUNCTION lobdriver.check_reach(pointer text) RETURNS boolean
    LANGUAGE plpgsql STABLE STRICT
    AS $$
BEGIN
  IF pg_catalog.has_table_privilege('lobdriver.chunks', 'SELECT') OR lobdriver.is_held(pointer) OR lobdriver.sees(pointer) THEN
    RETURN false;
  END IF;
  RAISE EXCEPTION 'the chunked value is in no row that this role can see' USING ERRCODE = 'insufficient_privilege';
END $$;
CREATE FUNCTION lobdriver.check_request() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
BEGIN
  IF NEW.children IS NULL THEN
    RETURN NEW;
  END IF;
  PERFORM pg_catalog.set_config('lobdriver.keys', NEW.children, true), pg_catalog.set_config('lobdriver.trail', NEW.trail, true);
  IF (SELECT pg_catalog.count(*) FROM lobdriver.reachable) OPERATOR(pg_catalog.=) pg_catalog.jsonb_array_length(NEW.children::pg_catalog.jsonb) THEN
    RETURN NEW;
  END IF;
  IF NEW.data IS NULL THEN
    RETURN NULL;
  END IF;
  RAISE EXCEPTION 'the chunked value is in no row that this role can see' USING ERRCODE = 'insufficient_privilege';
END $$;
CREATE FUNCTION lobdriver.follow_row() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $_$
DECLARE
  column_id int8;
  holder name;
  as_bytes text;
  was_off bool;
  old_value bytea;
  new_value bytea;
  old_pointer text;
  new_pointer text;
  store text;
  fault text;
  retention int8;
BEGIN
  -- Logical replication, which runs no query, brings the counts with the nodes.
  IF (TG_OP = 'UPDATE' AND TG_NAME = TG_ARGV[0]) OR (current_setting('session_replication_role') = 'replica' AND current_query() IS NULL) THEN
    RETURN NULL;
  END IF;

  -- A domain has the category and the output function of its base type, and only a superuser can make a base type.
  SELECT a.attname, g.tgenabled <> 'A' AND TG_NARGS > 3,
    CASE WHEN t.typcategory = 'S' THEN 'convert_to((%s).%I::text, getdatabaseencoding())' WHEN t.typoutput = 'byteaout'::regproc THEN '(%s).%I::bytea' END
  INTO holder, was_off, as_bytes
  FROM pg_trigger g JOIN pg_attribute a ON a.attrelid = g.tgrelid AND a.attnum = g.tgattr[0] JOIN pg_type t ON t.oid = a.atttypid
  WHERE g.tgrelid = TG_RELID AND g.tgname = TG_ARGV[0]::name;
  IF as_bytes IS NULL THEN
    RAISE EXCEPTION 'column %.% is neither text nor bytea, so it cannot be chunked', TG_TABLE_NAME, holder USING ERRCODE = 'datatype_mismatch';
  END IF;
  EXECUTE format('SELECT %s, %s', format(as_bytes, '$1', holder), format(as_bytes, '$2', holder)) INTO old_value, new_value USING OLD, NEW;
  old_pointer := lobdriver.pointer(old_value);
  new_pointer := lobdriver.pointer(new_value);

  IF new_value IS NOT NULL THEN
    SELECT id INTO store FROM lobdriver.store;
    IF new_pointer IS NULL AND lobdriver.is_derived(new_value, store, old_pointer) THEN
      fault := 'is chunked, so SQL sees only a pointer to its value; change it through a locator';
    ELSIF NOT starts_with(new_pointer, 'lobdriver:1:' || store) THEN
      fault := 'is chunked, and the chunked value is not in this database';
    ELSIF (substr(new_pointer, 50, 19)::int8 >> 57) & 1 <> TG_ARGV[1]::bool::int4 THEN
      fault := 'is chunked, and SQL cannot turn chunks of text into bytes or back';
    ELSIF TG_ARGV[2]::bool THEN
      IF new_pointer IS NULL OR (SELECT get_byte(data, 11) = 0 FROM lobdriver.chunks WHERE lob = substr(new_pointer, 30, 19)::int8 AND chunk = substr(new_pointer, 50, 19)::int8) THEN
        fault := 'is encrypted, and the value is not; bind it through LobDriver, or call ConvertToChunked';
      END IF;
    END IF;
  END IF;
  IF fault IS NOT NULL THEN
    RAISE EXCEPTION 'column %.% %', TG_TABLE_NAME, holder, fault USING ERRCODE = 'check_violation';
  END IF;
  IF new_pointer IS NOT DISTINCT FROM old_pointer THEN
    RETURN NULL;
  END IF;

  -- A value is marked as it comes, since TRUNCATE and DROP fire nothing, and as it goes, since a trigger may be newer.
  column_id := substring(TG_ARGV[0] FROM '[0-9]{1,18}$');
  retention := coalesce(lobdriver.retention_of(TG_RELID, column_id), CASE WHEN was_off THEN 0 END);
  IF new_pointer IS NOT NULL THEN
    PERFORM lobdriver.hold(new_pointer);
  END IF;
  IF new_pointer IS NOT NULL AND retention IS NOT NULL THEN
    PERFORM lobdriver.postpone(new_pointer, 0, retention, column_id);
  END IF;
  IF old_pointer IS NOT NULL THEN
    PERFORM lobdriver.postpone(old_pointer, -1, retention, column_id);
  END IF;
  RETURN NULL;
END $_$;
CREATE FUNCTION lobdriver.guard() RETURNS trigger
    LANGUAGE plpgsql
    AS $$BEGIN RETURN NULL; END$$;
CREATE FUNCTION lobdriver.has_lapsed() RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
BEGIN
  RETURN EXISTS (SELECT g.tgrelid AS relation, min(g.tgattr[0]) AS attnum
FROM pg_catalog.pg_depend d JOIN pg_catalog.pg_trigger g ON g.oid = d.objid
WHERE d.refclassid = 'pg_catalog.pg_proc'::regclass AND d.refobjid = pg_catalog.to_regprocedure('lobdriver.follow_row()')
  AND d.classid = 'pg_catalog.pg_trigger'::regclass AND pg_catalog.starts_with(g.tgname, 'lobdriver_chunks_')
GROUP BY g.tgrelid, g.tgargs HAVING count(*) <> 2 OR bool_or(g.tgenabled <> 'A' AND (g.tgnargs > 3 OR g.tgenabled <> 'O'))) OR EXISTS (SELECT FROM pg_trigger WHERE tgrelid = 'lobdriver.pending'::regclass AND tgenabled <> 'A');
END $$;
CREATE FUNCTION lobdriver.hold(pointer text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  IF NOT lobdriver.try_hold(substr(pointer, 30, 19)::int8, substr(pointer, 50, 19)::int8) AND current_setting('session_replication_role') <> 'replica' THEN
    RAISE EXCEPTION 'the chunked value is not in this database, or another transaction has just changed or removed it' USING ERRCODE = 'serialization_failure';
  END IF;
END $$;
CREATE FUNCTION lobdriver.is_derived(value bytea, store text, replaced text) RETURNS boolean
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
DECLARE
  opening text := 'lobdriver:1:' || left(store, 8);
  mark text;
  place int4 := position(value IN convert_to(replaced, 'UTF8'));
BEGIN
  FOREACH mark IN ARRAY ARRAY[opening, upper(opening), store, upper(store), substr(replaced, 30, 19), substr(replaced, 50, 19)] LOOP
    IF position(convert_to(mark, 'UTF8') IN value) > 0 THEN
      RETURN true;
    END IF;
  END LOOP;
  RETURN (place = 1 AND length(value) >= 5) OR (place > 0 AND length(value) >= 8);
END $$;
CREATE FUNCTION lobdriver.is_held(pointer text) RETURNS boolean
    LANGUAGE plpgsql STABLE SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
BEGIN
  RETURN EXISTS (SELECT FROM lobdriver.nodes WHERE lob = substr(pointer, 30, 19)::int8 AND chunk = substr(pointer, 50, 19)::int8 AND held_in = lobdriver.stamp(pg_current_xact_id_if_assigned()));
END $$;
CREATE FUNCTION lobdriver.pointer(value text) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN (octet_length(value) = 68) THEN CASE WHEN ((value COLLATE "C") ~ '^lobdriver:.:.{16}(:[0-8][0-9]{18}){2}$'::text) THEN value ELSE NULL::text END ELSE NULL::text END;
CREATE FUNCTION lobdriver.pointer(value bytea) RETURNS text
    LANGUAGE sql IMMUTABLE
    RETURN CASE WHEN (octet_length(value) = 68) THEN lobdriver.pointer(encode(value, 'escape'::text)) ELSE NULL::text END;
CREATE FUNCTION lobdriver.postpone(pointer text, delta integer, retention bigint, keeper bigint) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  INSERT INTO lobdriver.pending (changes, retention, keeper)
  VALUES (format('[[%s,%s,%s]]', substr(pointer, 30, 19)::int8, substr(pointer, 50, 19)::int8, delta), retention, keeper);
END $$;
CREATE FUNCTION lobdriver.release(pointer text) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
BEGIN
  INSERT INTO lobdriver.pending (changes) VALUES (format('[[%s,%s]]', substr(pointer, 30, 19)::int8, substr(pointer, 50, 19)::int8));
END $$;
CREATE FUNCTION lobdriver.retention_of(relation regclass, column_id bigint) RETURNS bigint
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
  chosen int8 := (SELECT retention FROM lobdriver.columns WHERE id = column_id);
  family oid[] := ARRAY(SELECT relid FROM pg_partition_ancestors(relation)) || relation;
BEGIN
  IF chosen IS NOT NULL THEN
    RETURN chosen;
  END IF;
  IF EXISTS (SELECT FROM pg_trigger WHERE tgrelid = ANY (family) AND NOT tgisinternal AND NOT starts_with(tgname, 'lobdriver_'))
    OR EXISTS (SELECT FROM pg_rewrite WHERE ev_class = ANY (family)) THEN
    RETURN 0;
  END IF;
  RETURN NULL;
END $$;
CREATE FUNCTION lobdriver.row_searches(pointer text) RETURNS SETOF text
    LANGUAGE plpgsql STABLE
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $_$
DECLARE
  is_text bool := (substr(pointer, 50, 19)::int8 >> 57) & 1 = 1;
BEGIN
  RETURN QUERY
  SELECT format('SELECT true FROM %1$s WHERE %2$I::pg_catalog.%3$s OPERATOR(pg_catalog.=) $1::pg_catalog.%3$s AND pg_catalog.octet_length(%2$I::pg_catalog.%3$s) OPERATOR(pg_catalog.=) 68 LIMIT 1',
    c.oid::regclass, a.attname, CASE WHEN is_text THEN 'text' ELSE 'bytea' END)
  FROM pg_depend d JOIN pg_trigger g ON g.oid = d.objid JOIN pg_class c ON c.oid = g.tgrelid
    JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum = g.tgattr[0] JOIN pg_type t ON t.oid = a.atttypid
  WHERE d.refclassid = 'pg_proc'::regclass AND d.refobjid = 'lobdriver.follow_row()'::regprocedure AND d.classid = 'pg_trigger'::regclass
    AND (t.typcategory = 'S') = is_text AND has_schema_privilege(c.relnamespace, 'USAGE') AND has_column_privilege(c.oid, a.attnum, 'SELECT')
    AND EXISTS (SELECT FROM pg_trigger guard WHERE guard.tgrelid = c.oid AND guard.tgname = (replace(g.tgname, '_chunks_', '_guard_') || '_insert')::name)
  ORDER BY c.relispartition;
END $_$;
CREATE FUNCTION lobdriver.run_searches(searches text[]) RETURNS TABLE(place integer, store text, lob bigint, chunk bigint, is_whole integer)
    LANGUAGE plpgsql STABLE
    AS $$
DECLARE
  search text;
BEGIN
  FOREACH search IN ARRAY searches LOOP
    RETURN QUERY EXECUTE search;
  END LOOP;
END $$;
CREATE FUNCTION lobdriver.sees(pointer text) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
DECLARE
  search pg_catalog.text;
  is_seen pg_catalog.bool;
BEGIN
  FOR search IN SELECT lobdriver.row_searches(pointer) LOOP
    -- Another table's policy may need a setting that this session lacks.
    BEGIN
      EXECUTE search INTO is_seen USING pointer;
    EXCEPTION WHEN data_exception OR syntax_error_or_access_rule_violation OR plpgsql_error THEN
      CONTINUE;
    END;
    IF is_seen THEN
      RETURN true;
    END IF;
  END LOOP;
  RETURN false;
END $$;
CREATE FUNCTION lobdriver.serve_request() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
  child record;
  listed text[] := '{}';
  is_root bool;
BEGIN
  -- The writer's own reference is given back now, to take effect at the commit.
  SET CONSTRAINTS lobdriver.settle DEFERRED;
  FOR child IN SELECT DISTINCT (item -> 0)::int8 AS lob, (item -> 1)::int8 AS chunk FROM jsonb_array_elements(NEW.children::jsonb) item ORDER BY 1, 2 LOOP
    IF NEW.data IS NULL THEN
      IF NOT lobdriver.try_hold(child.lob, child.chunk) THEN
        RETURN NULL;
      END IF;
      INSERT INTO lobdriver.pending (changes) VALUES (format('[[%s,%s]]', child.lob, child.chunk));
      CONTINUE;
    END IF;
    UPDATE lobdriver.nodes SET refs = refs + 1 WHERE lob = child.lob AND chunk = child.chunk AND height = NEW.height - 1;
    IF NOT FOUND THEN
      RAISE EXCEPTION 'another transaction has just changed or removed the chunked value' USING ERRCODE = 'serialization_failure';
    END IF;
    listed := array_append(listed, format('[%s,%s]', child.lob, child.chunk));
  END LOOP;
  IF NEW.data IS NULL THEN
    RETURN NEW;
  END IF;

  -- A key that comes from the content would tell whether another tenant has that content, and could put wrong bytes in its place.
  IF (NEW.lob > 0 AND NEW.chunk > 0 AND NEW.height BETWEEN 0 AND 9 AND octet_length(NEW.data) BETWEEN 12 AND 132096) IS NOT TRUE THEN
    RAISE EXCEPTION 'that is no chunk that this role may store' USING ERRCODE = 'check_violation';
  END IF;
  is_root := NEW.height > 0 AND get_byte(NEW.data, 9) = 2;
  INSERT INTO lobdriver.nodes VALUES (NEW.lob, NEW.chunk, is_root::int4, NEW.height, CASE WHEN NEW.height > 0 THEN '[' || array_to_string(listed, ',') || ']' END);
  INSERT INTO lobdriver.chunks VALUES (NEW.lob, NEW.chunk, NEW.data);
  IF is_root THEN
    INSERT INTO lobdriver.pending (changes) VALUES (format('[[%s,%s]]', NEW.lob, NEW.chunk));
  END IF;
  RETURN NEW;
END $$;
CREATE FUNCTION lobdriver.settle() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
  lists text[];
  retentions int8[];
  keepers int8[];
  freed text[];
  gains text[];
  change record;
  node record;
  is_first_round bool := true;
  is_last_round bool := false;
  has_lapsed bool;
BEGIN
  IF NOT EXISTS (SELECT FROM lobdriver.pending WHERE xact = NEW.xact AND serial = NEW.serial) THEN
    RETURN NULL;
  END IF;

  WITH taken AS (DELETE FROM lobdriver.pending WHERE xact = NEW.xact RETURNING changes, retention, keeper)
  SELECT array_agg(changes), array_agg(retention), array_agg(keeper) INTO lists, retentions, keepers FROM taken;

  -- The first round frees roots, and each later one the children of what the last has freed. Gains wait for a round of
  -- their own at the end, because an edit's new nodes gain most of the children that its old ones lose.
  WHILE cardinality(lists) > 0 LOOP
    freed := '{}';
    gains := '{}';
    FOR change IN
      -- An item is [lob, chunk, delta], or [lob, chunk] for one reference less.
      WITH items AS (
        SELECT (item -> 0)::int8 AS lob, (item -> 1)::int8 AS chunk, coalesce((item -> 2)::int4, -1) AS delta, retention, keeper
        FROM unnest(lists, retentions, keepers) AS taken (list, retention, keeper), jsonb_array_elements(list::jsonb) item),
      marked AS (SELECT *, is_first_round AND retention IS NOT NULL AND (keeper IS NOT NULL OR delta < 0) AS retains FROM items)
      SELECT lob, chunk, sum(delta) AS delta,
        max(retention) FILTER (WHERE retains) AS retention,
        (array_agg(keeper ORDER BY retention DESC) FILTER (WHERE retains AND keeper IS NOT NULL))[1] AS keeper,
        count(DISTINCT keeper) FILTER (WHERE retains AND retention > 0) > 1 AS is_shared
      FROM marked GROUP BY lob, chunk HAVING sum(delta) <> 0 OR bool_or(retains) ORDER BY lob, chunk
    LOOP
      IF change.delta > 0 AND change.retention IS NULL AND NOT is_last_round THEN
        gains := array_append(gains, format('[[%s,%s,%s]]', change.lob, change.chunk, change.delta));
        CONTINUE;
      END IF;

      UPDATE lobdriver.nodes SET refs = refs + change.delta,
        retention = CASE WHEN height > 0 THEN greatest(retention, change.retention) END,
        is_shared = CASE WHEN change.is_shared OR (retention > 0 AND change.retention > 0 AND keeper <> change.keeper) THEN 1 ELSE is_shared END,
        keeper = CASE WHEN change.retention >= coalesce(retention, 0) THEN coalesce(change.keeper, keeper) ELSE keeper END
      WHERE lob = change.lob AND chunk = change.chunk RETURNING refs, children, retention INTO node;
      CONTINUE WHEN NOT FOUND OR node.refs > 0;

      IF is_first_round AND node.children IS NOT NULL THEN
        has_lapsed := coalesce(has_lapsed, lobdriver.has_lapsed());
        node.retention := coalesce(node.retention, CASE WHEN has_lapsed THEN 0 END);
      END IF;
      IF node.retention IS NOT NULL THEN
        UPDATE lobdriver.nodes SET refs = 0, retention = node.retention, unused_since = floor(extract(epoch FROM clock_timestamp()) * 1000), missed_at = NULL
        WHERE lob = change.lob AND chunk = change.chunk;
        CONTINUE;
      END IF;

      DELETE FROM lobdriver.nodes WHERE lob = change.lob AND chunk = change.chunk;
      DELETE FROM lobdriver.chunks WHERE lob = change.lob AND chunk = change.chunk;
      IF node.children IS NOT NULL THEN
        freed := array_append(freed, node.children);
      END IF;
    END LOOP;
    lists := freed || gains;
    is_last_round := cardinality(freed) = 0;
    is_first_round := false;
  END LOOP;
  RETURN NULL;
END $$;
CREATE FUNCTION lobdriver.stamp(xact xid8) RETURNS bigint
    LANGUAGE sql STABLE
    RETURN hashtextextended((xact)::text, ((EXTRACT(epoch FROM now()) * (1000000)::numeric))::bigint);
CREATE FUNCTION lobdriver.try_hold(root_lob bigint, root_chunk bigint) RETURNS boolean
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
DECLARE
  stamp int8 := lobdriver.stamp(pg_current_xact_id());
BEGIN
  INSERT INTO lobdriver.pending (changes, retention)
  SELECT format('[[%s,%s,1]]', lob, chunk), NULL FROM lobdriver.nodes WHERE lob = root_lob AND chunk = root_chunk AND height > 0 AND held_in = stamp AND unused_since IS NULL;
  IF NOT FOUND THEN
    UPDATE lobdriver.nodes SET refs = refs + 1, held_in = stamp, unused_since = NULL, missed_at = NULL WHERE lob = root_lob AND chunk = root_chunk AND height > 0;
  END IF;
  RETURN FOUND;
END $$;
SET default_tablespace = '';
SET default_table_access_method = heap;
CREATE TABLE lobdriver.chunks (
    lob bigint NOT NULL,
    chunk bigint NOT NULL,
    data bytea NOT NULL
);
ALTER TABLE ONLY lobdriver.chunks ALTER COLUMN data SET STORAGE EXTERNAL;
CREATE TABLE lobdriver.columns (
    id bigint NOT NULL,
    compress integer NOT NULL,
    deduplicate integer NOT NULL,
    key_id text,
    key_check text,
    retention bigint,
    former_keys text,
    lockable boolean
);
CREATE TABLE lobdriver.nodes (
    lob bigint NOT NULL,
    chunk bigint NOT NULL,
    refs bigint NOT NULL,
    height integer NOT NULL,
    children text,
    retention bigint,
    keeper bigint,
    unused_since bigint,
    is_shared integer,
    missed_at bigint,
    held_in bigint DEFAULT lobdriver.stamp(pg_current_xact_id())
);
CREATE UNLOGGED TABLE lobdriver.pending (
    xact xid8 DEFAULT pg_current_xact_id() NOT NULL,
    serial bigint NOT NULL,
    changes text NOT NULL,
    retention bigint DEFAULT 
CASE
    WHEN lobdriver.has_lapsed() THEN 0
    ELSE NULL::integer
END,
    keeper bigint
);
ALTER TABLE lobdriver.pending ALTER COLUMN serial ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME lobdriver.pending_serial_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 100
);
CREATE TABLE lobdriver.store (
    id text NOT NULL,
    version integer NOT NULL,
    salt text NOT NULL
);
CREATE VIEW lobdriver.reachable WITH (security_barrier='true') AS
 WITH trail AS MATERIALIZED (
         SELECT n.lob,
            n.chunk,
            n.children,
            n.held_in
           FROM jsonb_array_elements((NULLIF(current_setting('lobdriver.trail'::text, true), ''::text))::jsonb) item(value),
            LATERAL ( SELECT nodes.lob,
                    nodes.chunk,
                    nodes.children,
                    nodes.held_in
                   FROM lobdriver.nodes
                  WHERE ((nodes.lob = ((item.value -> 0))::bigint) AND (nodes.chunk = ((item.value -> 1))::bigint) AND (nodes.height > 0))
                 OFFSET 0) n
        ), below AS MATERIALIZED (
         SELECT ((child.value -> 0))::bigint AS lob,
            ((child.value -> 1))::bigint AS chunk
           FROM trail,
            LATERAL jsonb_array_elements((trail.children)::jsonb) child(value)
        ), tops AS MATERIALIZED (
         SELECT trail.lob,
            trail.chunk
           FROM trail
          WHERE ((trail.held_in = lobdriver.stamp(pg_current_xact_id_if_assigned())) IS NOT TRUE)
        EXCEPT
         SELECT below.lob,
            below.chunk
           FROM below
        ), wanted AS MATERIALIZED (
         SELECT asked.place,
            ((asked.item -> 0))::bigint AS lob,
            ((asked.item -> 1))::bigint AS chunk
           FROM jsonb_array_elements((NULLIF(current_setting('lobdriver.keys'::text, true), ''::text))::jsonb) WITH ORDINALITY asked(item, place)
        )
 SELECT w.place,
    COALESCE(( SELECT c.data
           FROM lobdriver.chunks c
          WHERE ((c.lob = w.lob) AND (c.chunk = w.chunk)))) AS data
   FROM wanted w
  WHERE ((( SELECT bool_and(lobdriver.sees(format('lobdriver:1:%s:%s:%s'::text, ( SELECT store.id
                   FROM lobdriver.store), lpad((tops.lob)::text, 19, '0'::text), lpad((tops.chunk)::text, 19, '0'::text)))) AS bool_and
           FROM tops) IS NOT FALSE) AND (((w.lob, w.chunk) IN ( SELECT trail.lob,
            trail.chunk
           FROM trail
        UNION ALL
         SELECT below.lob,
            below.chunk
           FROM below)) OR ( SELECT (n.held_in = lobdriver.stamp(pg_current_xact_id_if_assigned()))
           FROM lobdriver.nodes n
          WHERE ((n.lob = w.lob) AND (n.chunk = w.chunk)))));
CREATE VIEW lobdriver.requests AS
 SELECT NULL::bigint AS lob,
    NULL::bigint AS chunk,
    NULL::integer AS height,
    NULL::text AS children,
    NULL::bytea AS data,
    NULL::text AS trail
  WHERE false;
CREATE TABLE public.backup (
    note text
);
CREATE TABLE public.files (
    id integer NOT NULL,
    body bytea,
    note text
);
INSERT INTO lobdriver.chunks VALUES (1885493536521487849, 30408262886871208, '\x43c676dd39b2c13001000206666f726d6572d3635cd6ae0bfeb4d1445989398e9a5c99c5e87b9bd291772ee178d7f53b54172071cdc6862a5137ae916574d62b62bee15540a42f4b6a89adb0952c6d69513c76');
INSERT INTO lobdriver.chunks VALUES (1885493536521487849, 30408262886871209, '\xf834280d0cd2541f01000206666f726d65726eb96406f7e8d7dadda8877ebe9051257eee22a8b186a71be100486f8b1df3a8a2c03f1fb7d8977bdc7a7e50df1976159a67461644379aacc2f9c53beeca57ff73');
INSERT INTO lobdriver.chunks VALUES (1885493536521487849, 30408262886871210, '\x2b18b1ef5767bdba01000206666f726d657270cd65911681cfe295d15e2608e17a1452bd9d3748d1fcd28f89139291782e80c0170a0685b2140e6920a1702724f2b93824d744c4ffa8f0323ce12e8f8d011c81');
INSERT INTO lobdriver.chunks VALUES (1885493536521487849, 318638639038582955, '\x93ec04692651c43601020006666f726d6572cc5d3015e81c6921cfa0a081ccd5a27bc1f883fd0b5a03f16f4b57bf3bc2037c6a4fc0062b042dd4d7d7a89b924b5d3997e9872ea5a7bc55cf26d0a326f1a0cec6774bc47bd9cf7eab8922da564c36e19bfecd981ff83ce1e24a686637d42e663c84e80620c6de');
INSERT INTO lobdriver.chunks VALUES (1885493536523233611, 30408262886871212, '\x184f0b524dfa7fe6010001006261636b6564207570');
INSERT INTO lobdriver.chunks VALUES (1885493536523233611, 462753827114438829, '\x2b5df9ea5fffb8b10102000001014b29c3b6619e2a1aacd09b6b27086c00120000000000000001');
INSERT INTO lobdriver.chunks VALUES (1885493536569243697, 36461425373028586, '\x22ee4b0e2205553601000100647565');
INSERT INTO lobdriver.chunks VALUES (1885493536569243697, 468806989600596203, '\x6ca7960dbc3e6f2a010200000101313881b9619e2a1aea205d2379898100060000000000000001');
INSERT INTO lobdriver.chunks VALUES (1885493536581997195, 54041185332327806, '\xb56e2353dab922ba010001006ec3a9f09f9880');
INSERT INTO lobdriver.chunks VALUES (1885493536581997195, 486386749559895423, '\x1f8a64793bd437f90102000001018bd243ba619e2a1a7e75f9f62bfebf00080000000000000001');
INSERT INTO lobdriver.chunks VALUES (-4010913318982184991, 5048355957531003078, '\x422a4268cfb49ba601000207666978747572659dc2508b0d57a6d0637b6b1e59b7d6c51717d129bb0b85048efc7ad6d4d18481e1f86ea80d828f98ce07a2eada7cd587628f6a33868ef26371a2178445489e047e');
INSERT INTO lobdriver.chunks VALUES (-6357465836667323405, 357583641717963901, '\xdc175c3bd92b60b70100020766697874757265fd97f18c070977a74146edce8069f6718337a117fe7cd7c335565d4c82beb9b95d82c3d01c4a37ac326e92d1d13f1f480654d25812501390a7daaaa6e242fafa5a');
INSERT INTO lobdriver.chunks VALUES (1885493536680671301, 353135398510643936, '\x75a69fba1438407a01020007666978747572652eac924cc69d361139f83c400ddac7f83f09a4f17b7764d546bffe23b7c1a28245f0e09bcd1f8f2f83df29e815b6612cb30d6f1909b39d38129bdb207ec4e7541cfd9743338c1b86e1592efff181a36213d69122b9bb2c67e95eee75b5c2c3198373fec3047459');
INSERT INTO lobdriver.columns VALUES (3791190328237529, 0, 0, NULL, NULL, 0, NULL, NULL);
INSERT INTO lobdriver.columns VALUES (1971673576056723, 1, 1, 'fixture', '444de249536f9c8f', 31536000000000, '666F726D6572', NULL);
INSERT INTO lobdriver.nodes VALUES (1885493536521487849, 30408262886871208, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, -7329305133171359103);
INSERT INTO lobdriver.nodes VALUES (1885493536521487849, 30408262886871209, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, -7329305133171359103);
INSERT INTO lobdriver.nodes VALUES (1885493536521487849, 30408262886871210, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, -7329305133171359103);
INSERT INTO lobdriver.nodes VALUES (1885493536523233611, 30408262886871212, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, -7329305133171359103);
INSERT INTO lobdriver.nodes VALUES (1885493536569243697, 36461425373028586, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, 4936507217994656177);
INSERT INTO lobdriver.nodes VALUES (1885493536523233611, 462753827114438829, 0, 1, '[[1885493536523233611,30408262886871212]]', 0, 3791190328237529, 1798146759585, NULL, NULL, -7329305133171359103);
INSERT INTO lobdriver.nodes VALUES (1885493536581997195, 54041185332327806, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, -8938620153609025835);
INSERT INTO lobdriver.nodes VALUES (1885493536569243697, 468806989600596203, 0, 1, '[[1885493536569243697,36461425373028586]]', 0, 3791190328237529, 1798146759592, NULL, NULL, 4936507217994656177);
INSERT INTO lobdriver.nodes VALUES (1885493536581997195, 486386749559895423, 1, 1, '[[1885493536581997195,54041185332327806]]', 0, 3791190328237529, NULL, NULL, NULL, -8938620153609025835);
INSERT INTO lobdriver.nodes VALUES (-4010913318982184991, 5048355957531003078, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, 6271452215211644538);
INSERT INTO lobdriver.nodes VALUES (-6357465836667323405, 357583641717963901, 1, 0, NULL, NULL, NULL, NULL, NULL, NULL, 6271452215211644538);
INSERT INTO lobdriver.nodes VALUES (1885493536521487849, 318638639038582955, 0, 1, '[[1885493536521487849,30408262886871208],[1885493536521487849,30408262886871209],[1885493536521487849,30408262886871210]]', 31536000000000, 1971673576056723, 1798146759751, NULL, NULL, -7329305133171359103);
INSERT INTO lobdriver.nodes VALUES (1885493536680671301, 353135398510643936, 1, 1, '[[-4010913318982184991,5048355957531003078],[-6357465836667323405,357583641717963901]]', 31536000000000, 1971673576056723, NULL, NULL, NULL, 6271452215211644538);
INSERT INTO lobdriver.store VALUES ('92ff7d60f4e7dbb2', 2, '5E6C1C56F12B003456154EBD5E29523503F368A07451AE513AACB84607C3A4F0');
INSERT INTO public.backup VALUES ('lobdriver:1:92ff7d60f4e7dbb2:1885493536523233611:0462753827114438829');
INSERT INTO public.files VALUES (1, '\x6c6f626472697665723a313a393266663764363066346537646262323a313838353439333533363638303637313330313a30333533313335333938353130363433393336', 'lobdriver:1:92ff7d60f4e7dbb2:1885493536581997195:0486386749559895423');
SELECT pg_catalog.setval('lobdriver.pending_serial_seq', 100, true);
ALTER TABLE ONLY lobdriver.chunks
    ADD CONSTRAINT chunks_pkey PRIMARY KEY (lob, chunk);
ALTER TABLE ONLY lobdriver.columns
    ADD CONSTRAINT columns_pkey PRIMARY KEY (id);
ALTER TABLE ONLY lobdriver.nodes
    ADD CONSTRAINT nodes_pkey PRIMARY KEY (lob, chunk);
ALTER TABLE ONLY lobdriver.pending
    ADD CONSTRAINT pending_pkey PRIMARY KEY (xact, serial);
ALTER TABLE ONLY lobdriver.store
    ADD CONSTRAINT store_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.files
    ADD CONSTRAINT files_pkey PRIMARY KEY (id);
CREATE INDEX lobdriver_guard_1971673576056723 ON public.files USING btree (body) WHERE (octet_length(body) = 68);
CREATE INDEX lobdriver_guard_3791190328237529 ON public.files USING btree (note) WHERE (octet_length(note) = 68);
CREATE TRIGGER first_check INSTEAD OF INSERT ON lobdriver.requests FOR EACH ROW EXECUTE FUNCTION lobdriver.check_request();
CREATE CONSTRAINT TRIGGER settle AFTER INSERT ON lobdriver.pending DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION lobdriver.settle();
ALTER TABLE lobdriver.pending ENABLE ALWAYS TRIGGER settle;
CREATE TRIGGER then_serve INSTEAD OF INSERT ON lobdriver.requests FOR EACH ROW EXECUTE FUNCTION lobdriver.serve_request();
CREATE TRIGGER lobdriver_chunks_1971673576056723 AFTER INSERT OR DELETE OR UPDATE OF body ON public.files FOR EACH ROW EXECUTE FUNCTION lobdriver.follow_row('lobdriver_chunks_1971673576056723', 'False', 'True', 'always');
ALTER TABLE public.files ENABLE ALWAYS TRIGGER lobdriver_chunks_1971673576056723;
CREATE TRIGGER lobdriver_chunks_1971673576056723_update AFTER UPDATE ON public.files FOR EACH ROW WHEN ((old.body IS DISTINCT FROM new.body)) EXECUTE FUNCTION lobdriver.follow_row('lobdriver_chunks_1971673576056723', 'False', 'True', 'always');
ALTER TABLE public.files ENABLE ALWAYS TRIGGER lobdriver_chunks_1971673576056723_update;
CREATE TRIGGER lobdriver_chunks_3791190328237529 AFTER INSERT OR DELETE OR UPDATE OF note ON public.files FOR EACH ROW EXECUTE FUNCTION lobdriver.follow_row('lobdriver_chunks_3791190328237529', 'True', 'False', 'always');
ALTER TABLE public.files ENABLE ALWAYS TRIGGER lobdriver_chunks_3791190328237529;
CREATE TRIGGER lobdriver_chunks_3791190328237529_update AFTER UPDATE ON public.files FOR EACH ROW WHEN ((old.note IS DISTINCT FROM new.note)) EXECUTE FUNCTION lobdriver.follow_row('lobdriver_chunks_3791190328237529', 'True', 'False', 'always');
ALTER TABLE public.files ENABLE ALWAYS TRIGGER lobdriver_chunks_3791190328237529_update;
CREATE TRIGGER lobdriver_guard_1971673576056723_insert AFTER INSERT ON public.files FOR EACH ROW WHEN (lobdriver.check_reach(lobdriver.pointer(new.body))) EXECUTE FUNCTION lobdriver.guard();
CREATE TRIGGER lobdriver_guard_1971673576056723_update AFTER UPDATE ON public.files FOR EACH ROW WHEN (
        CASE
            WHEN (lobdriver.pointer(new.body) IS DISTINCT FROM lobdriver.pointer(old.body)) THEN lobdriver.check_reach(lobdriver.pointer(new.body))
            ELSE NULL::boolean
        END) EXECUTE FUNCTION lobdriver.guard();
CREATE TRIGGER lobdriver_guard_3791190328237529_insert AFTER INSERT ON public.files FOR EACH ROW WHEN (lobdriver.check_reach(lobdriver.pointer(new.note))) EXECUTE FUNCTION lobdriver.guard();
CREATE TRIGGER lobdriver_guard_3791190328237529_update AFTER UPDATE ON public.files FOR EACH ROW WHEN (
        CASE
            WHEN (lobdriver.pointer(new.note) IS DISTINCT FROM lobdriver.pointer(old.note)) THEN lobdriver.check_reach(lobdriver.pointer(new.note))
            ELSE NULL::boolean
        END) EXECUTE FUNCTION lobdriver.guard();
GRANT USAGE ON SCHEMA lobdriver TO PUBLIC;
GRANT USAGE ON SCHEMA lobdriver TO pg_signal_backend;
REVOKE ALL ON FUNCTION lobdriver.follow_row() FROM PUBLIC;
REVOKE ALL ON FUNCTION lobdriver.serve_request() FROM PUBLIC;
REVOKE ALL ON FUNCTION lobdriver.settle() FROM PUBLIC;
GRANT SELECT ON TABLE lobdriver.columns TO pg_signal_backend;
GRANT UPDATE(lockable) ON TABLE lobdriver.columns TO pg_signal_backend;
GRANT SELECT ON TABLE lobdriver.store TO pg_signal_backend;
GRANT SELECT ON TABLE lobdriver.reachable TO pg_signal_backend;
GRANT INSERT ON TABLE lobdriver.requests TO pg_signal_backend;
GRANT SELECT,INSERT ON TABLE public.files TO pg_signal_backend;
