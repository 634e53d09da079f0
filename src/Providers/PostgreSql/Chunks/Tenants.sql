-- Lets a role use only the chunks of rows that it can see. It can run any number of times.
--
-- A view reads its tables with its owner's rights, and runs functions with the caller's. So "reachable" can read all chunks, and asks
-- "sees" whether the caller can select a row with the pointer. Functions on that way keep the caller's search path, on which
-- policies may depend, and therefore name the schema of every function, type and operator.

-- Gives a query for the pointer $1 in each guarded column of its kind that the caller may read.
CREATE OR REPLACE FUNCTION lobdriver.row_searches(pointer text) RETURNS SETOF text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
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
END $$;

CREATE OR REPLACE FUNCTION lobdriver.sees(pointer text) RETURNS bool LANGUAGE plpgsql STABLE AS $$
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

-- The caller sets lobdriver.keys to the chunks that it wants, and lobdriver.trail to the nodes that lead there, each as [[lob, chunk], ...].
-- Every top of the trail must be in a visible row. What this transaction has written or held needs no trail.
CREATE OR REPLACE VIEW lobdriver.reachable WITH (security_barrier) AS
WITH trail AS MATERIALIZED (
  SELECT n.* FROM pg_catalog.jsonb_array_elements(nullif(pg_catalog.current_setting('lobdriver.trail', true), '')::jsonb) item,
    LATERAL (SELECT lob, chunk, children, held_in FROM lobdriver.nodes WHERE lob = (item -> 0)::int8 AND chunk = (item -> 1)::int8 AND height > 0 OFFSET 0) n),
below AS MATERIALIZED (SELECT (child -> 0)::int8 AS lob, (child -> 1)::int8 AS chunk FROM trail, pg_catalog.jsonb_array_elements(children::jsonb) child),
tops AS MATERIALIZED (SELECT lob, chunk FROM trail WHERE (held_in = lobdriver.stamp(pg_catalog.pg_current_xact_id_if_assigned())) IS NOT TRUE EXCEPT SELECT lob, chunk FROM below),
wanted AS MATERIALIZED (
  SELECT place, (item -> 0)::int8 AS lob, (item -> 1)::int8 AS chunk
  FROM pg_catalog.jsonb_array_elements(nullif(pg_catalog.current_setting('lobdriver.keys', true), '')::jsonb) WITH ORDINALITY AS asked (item, place))
SELECT w.place, coalesce((SELECT data FROM lobdriver.chunks c WHERE c.lob = w.lob AND c.chunk = w.chunk) /* elsewhere */) AS data
FROM wanted w
WHERE (SELECT pg_catalog.bool_and(lobdriver.sees(pg_catalog.format('lobdriver:1:%s:%s:%s',
      (SELECT id FROM lobdriver.store), pg_catalog.lpad(lob::text, 19, '0'), pg_catalog.lpad(chunk::text, 19, '0')))) FROM tops) IS NOT FALSE
  AND ((w.lob, w.chunk) IN (SELECT lob, chunk FROM trail UNION ALL SELECT lob, chunk FROM below)
    OR (SELECT held_in = lobdriver.stamp(pg_catalog.pg_current_xact_id_if_assigned()) FROM lobdriver.nodes n WHERE n.lob = w.lob AND n.chunk = w.chunk));

-- A row inserted here stores a chunk, or without data holds its children until the commit. Two triggers take it: the first
-- checks with the caller's rights, and the second writes with the owner's. The server counts, so that no caller can free another's value.
CREATE OR REPLACE VIEW lobdriver.requests AS
SELECT NULL::int8 AS lob, NULL::int8 AS chunk, NULL::int4 AS height, NULL::text AS children, NULL::bytea AS data, NULL::text AS trail WHERE false;

CREATE OR REPLACE FUNCTION lobdriver.check_request() RETURNS trigger LANGUAGE plpgsql AS $$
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

CREATE OR REPLACE FUNCTION lobdriver.serve_request() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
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

CREATE OR REPLACE TRIGGER first_check INSTEAD OF INSERT ON lobdriver.requests FOR EACH ROW EXECUTE FUNCTION lobdriver.check_request();
CREATE OR REPLACE TRIGGER then_serve INSTEAD OF INSERT ON lobdriver.requests FOR EACH ROW EXECUTE FUNCTION lobdriver.serve_request();

CREATE OR REPLACE FUNCTION lobdriver.is_held(pointer text) RETURNS bool
LANGUAGE plpgsql STABLE SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
BEGIN
  RETURN EXISTS (SELECT FROM lobdriver.nodes WHERE lob = substr(pointer, 30, 19)::int8 AND chunk = substr(pointer, 50, 19)::int8 AND held_in = lobdriver.stamp(pg_current_xact_id_if_assigned()));
END $$;

-- A role could otherwise show itself any value whose pointer it has learned. This is the condition of an AFTER trigger, which is evaluated
-- as soon as the final row is stored, so it raises before any query can see that row. Being stable, it sees the rows as they were before the statement.
CREATE OR REPLACE FUNCTION lobdriver.check_reach(pointer text) RETURNS bool LANGUAGE plpgsql STABLE STRICT AS $$
BEGIN
  IF pg_catalog.has_table_privilege('lobdriver.chunks', 'SELECT') OR lobdriver.is_held(pointer) OR lobdriver.sees(pointer) THEN
    RETURN false;
  END IF;
  RAISE EXCEPTION 'the chunked value is in no row that this role can see' USING ERRCODE = 'insufficient_privilege';
END $$;

-- A trigger must have a function, though that condition never lets it fire.
CREATE OR REPLACE FUNCTION lobdriver.guard() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';

GRANT EXECUTE ON FUNCTION lobdriver.pointer(text), lobdriver.pointer(bytea), lobdriver.row_searches(text), lobdriver.sees(text),
  lobdriver.is_held(text), lobdriver.check_reach(text), lobdriver.guard() TO PUBLIC;
REVOKE EXECUTE ON FUNCTION lobdriver.serve_request() FROM PUBLIC;
