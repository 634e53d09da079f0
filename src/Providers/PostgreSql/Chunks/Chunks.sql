CREATE TABLE lobdriver.store (id text PRIMARY KEY, version int4 NOT NULL, salt text NOT NULL);
CREATE TABLE lobdriver.columns (id int8 PRIMARY KEY, compress int4 NOT NULL, deduplicate int4 NOT NULL, key_id text, key_check text);
CREATE TABLE lobdriver.nodes (lob int8, chunk int8, refs int8 NOT NULL, height int4 NOT NULL, children text, PRIMARY KEY (lob, chunk)) /* partitioning */;
CREATE TABLE lobdriver.chunks (lob int8, chunk int8, data bytea NOT NULL, PRIMARY KEY (lob, chunk)) /* partitioning */;
ALTER TABLE lobdriver.chunks ALTER data SET STORAGE EXTERNAL;

-- Most changes of counts wait here for the commit. So writers of two copies do not wait for each other,
-- and a value can leave one row and join another. No row is ever committed.
CREATE UNLOGGED TABLE lobdriver.pending (
  xact xid8 DEFAULT pg_catalog.pg_current_xact_id(), serial int8 GENERATED ALWAYS AS IDENTITY (CACHE 100), changes text NOT NULL, PRIMARY KEY (xact, serial));

CREATE FUNCTION lobdriver.settle() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
DECLARE
  lists text[];
  freed text[];
  change record;
  node record;
BEGIN
  IF NOT EXISTS (SELECT FROM lobdriver.pending WHERE xact = NEW.xact AND serial = NEW.serial) THEN
    RETURN NULL;
  END IF;

  WITH taken AS (DELETE FROM lobdriver.pending WHERE xact = NEW.xact RETURNING changes) SELECT array_agg(changes) INTO lists FROM taken;
  WHILE cardinality(lists) > 0 LOOP
    freed := '{}';
    FOR change IN
      SELECT (item -> 0)::int8 AS lob, (item -> 1)::int8 AS chunk, sum(coalesce((item -> 2)::int4, -1)) AS delta
      FROM unnest(lists) list, jsonb_array_elements(list::jsonb) item GROUP BY 1, 2 ORDER BY 1, 2
    LOOP
      CONTINUE WHEN change.delta = 0;
      UPDATE lobdriver.nodes SET refs = refs + change.delta WHERE lob = change.lob AND chunk = change.chunk RETURNING refs, children INTO node;
      CONTINUE WHEN NOT FOUND OR node.refs > 0;
      DELETE FROM lobdriver.nodes WHERE lob = change.lob AND chunk = change.chunk;
      DELETE FROM lobdriver.chunks WHERE lob = change.lob AND chunk = change.chunk;
      IF node.children IS NOT NULL THEN
        freed := array_append(freed, node.children);
      END IF;
    END LOOP;
    lists := freed;
  END LOOP;
  RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER settle AFTER INSERT ON lobdriver.pending DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION lobdriver.settle();

-- Each gives the value as text if it is a pointer, and else NULL, without fetching a long value.
CREATE FUNCTION lobdriver.pointer(value text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN pg_catalog.octet_length(value) = 68 THEN CASE WHEN value COLLATE "C" ~ '^lobdriver:.:.{16}(:[0-8][0-9]{18}){2}$' THEN value END END;

CREATE FUNCTION lobdriver.pointer(value bytea) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN pg_catalog.octet_length(value) = 68 THEN lobdriver.pointer(pg_catalog.encode(value, 'escape')) END;

CREATE FUNCTION lobdriver.hold(pointer text) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
BEGIN
  UPDATE lobdriver.nodes SET refs = refs + 1 WHERE lob = substr(pointer, 30, 19)::int8 AND chunk = substr(pointer, 50, 19)::int8 AND height > 0;
  IF NOT FOUND THEN
    RAISE EXCEPTION 'the chunked value is not in this database, or another transaction has just changed or removed it' USING ERRCODE = 'serialization_failure';
  END IF;
END $$;

CREATE FUNCTION lobdriver.release(pointer text) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  INSERT INTO lobdriver.pending (changes) VALUES (format('[[%s,%s]]', substr(pointer, 30, 19)::int8, substr(pointer, 50, 19)::int8));
END $$;

-- Each says whether a value has been made from a pointer, as far as that shows.
CREATE FUNCTION lobdriver.quotes(value text, mark text) RETURNS bool LANGUAGE sql IMMUTABLE
RETURN pg_catalog.strpos(value COLLATE "C", mark) + pg_catalog.strpos(value COLLATE "C", pg_catalog.upper(mark COLLATE "C")) > 0;

CREATE FUNCTION lobdriver.quotes(value bytea, mark text) RETURNS bool LANGUAGE sql STABLE
RETURN position(pg_catalog.convert_to(mark, 'UTF8') IN value) > 0;

-- The arguments are the column's first trigger, whether it holds text, and whether it is encrypted. The column is read from that trigger's
-- UPDATE OF, so that it survives being renamed. That clause misses what a BEFORE trigger assigns, so updates are left to a second trigger.
-- Other owners may be allowed to attach it, so it touches no value of a type that they could have given a cast.
CREATE OR REPLACE FUNCTION lobdriver.follow_row() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  holder name;
  base_type text;
  old_pointer text;
  new_pointer text;
  is_derived bool;
  fault text;
BEGIN
  IF TG_OP = 'UPDATE' AND TG_NAME = TG_ARGV[0] THEN
    RETURN NULL;
  END IF;
  -- A domain has the category and the output function of its base type, and only a superuser can make a base type.
  SELECT a.attname, CASE WHEN t.typcategory = 'S' THEN 'text' WHEN t.typoutput = 'byteaout'::regproc THEN 'bytea' END INTO holder, base_type
  FROM pg_trigger g JOIN pg_attribute a ON a.attrelid = g.tgrelid AND a.attnum = g.tgattr[0] JOIN pg_type t ON t.oid = a.atttypid
  WHERE g.tgrelid = TG_RELID AND g.tgname = TG_ARGV[0]::name;
  IF base_type IS NULL THEN
    RAISE EXCEPTION 'column %.% is neither text nor bytea, so it cannot be chunked', TG_TABLE_NAME, holder USING ERRCODE = 'datatype_mismatch';
  END IF;
  EXECUTE format('SELECT lobdriver.pointer(($1).%1$I::%2$s), lobdriver.pointer(($2).%1$I::%2$s), lobdriver.quotes(($2).%1$I::%2$s, $3)', holder, base_type)
  INTO old_pointer, new_pointer, is_derived USING OLD, NEW, (SELECT 'lobdriver:1:' || left(id, 8) FROM lobdriver.store);
  fault := CASE
    WHEN is_derived IS NULL THEN NULL
    WHEN new_pointer IS NULL AND is_derived THEN 'is chunked, so SQL sees only a pointer to its value; change it through a locator'
    WHEN (substr(new_pointer, 50, 19)::int8 >> 57) & 1 <> TG_ARGV[1]::bool::int4 THEN 'is chunked, and SQL cannot turn chunks of text into bytes or back'
    WHEN TG_ARGV[2]::bool AND (new_pointer IS NULL OR (
      SELECT get_byte(data, 11) = 0 FROM lobdriver.chunks WHERE lob = substr(new_pointer, 30, 19)::int8 AND chunk = substr(new_pointer, 50, 19)::int8))
    THEN 'is encrypted, and the value is not; bind it through LobDriver, or call ConvertToChunked'
  END;
  IF fault IS NOT NULL THEN
    RAISE EXCEPTION 'column %.% %', TG_TABLE_NAME, holder, fault USING ERRCODE = 'check_violation';
  END IF;
  IF new_pointer IS DISTINCT FROM old_pointer THEN
    IF new_pointer IS NOT NULL THEN
      PERFORM lobdriver.hold(new_pointer);
    END IF;
    IF old_pointer IS NOT NULL THEN
      PERFORM lobdriver.release(old_pointer);
    END IF;
  END IF;
  RETURN NULL;
END $$;

-- They run with their owner's rights, so attaching one to a table takes a grant.
REVOKE EXECUTE ON FUNCTION lobdriver.settle(), lobdriver.follow_row() FROM PUBLIC;
