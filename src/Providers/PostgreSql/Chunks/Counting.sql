-- What format version 2 adds to the tables, and all that counts references. It can run any number of times.
ALTER TABLE lobdriver.columns ADD IF NOT EXISTS retention int8, ADD IF NOT EXISTS former_keys text, ADD IF NOT EXISTS lockable bool;
ALTER TABLE lobdriver.nodes ADD IF NOT EXISTS retention int8, ADD IF NOT EXISTS keeper int8, ADD IF NOT EXISTS unused_since int8,
  ADD IF NOT EXISTS is_shared int4, ADD IF NOT EXISTS missed_at int8, ADD IF NOT EXISTS held_in int8;

-- Names the current transaction. Its number alone would come round again in a cluster that a dump is restored to.
CREATE OR REPLACE FUNCTION lobdriver.stamp(xact xid8) RETURNS int8 LANGUAGE sql STABLE
RETURN pg_catalog.hashtextextended(xact::text, (extract(epoch FROM pg_catalog.now()) * 1000000)::int8);

ALTER TABLE lobdriver.nodes ALTER held_in SET DEFAULT lobdriver.stamp(pg_catalog.pg_current_xact_id());

-- Our triggers are ENABLE ALWAYS. ENABLE TRIGGER does not restore that, so it shows that they have been off, and that counts may be too low.
CREATE OR REPLACE FUNCTION lobdriver.has_lapsed() RETURNS bool LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
BEGIN
  RETURN EXISTS (/* lapses */) OR EXISTS (SELECT FROM pg_trigger WHERE tgrelid = 'lobdriver.pending'::regclass AND tgenabled <> 'A');
END $$;

-- A retention goes to each root that the changes let go of, or with a keeper to each that they name.
ALTER TABLE lobdriver.pending ADD IF NOT EXISTS retention int8, ADD IF NOT EXISTS keeper int8;
ALTER TABLE lobdriver.pending ALTER retention SET DEFAULT CASE WHEN lobdriver.has_lapsed() THEN 0 END;

CREATE OR REPLACE FUNCTION lobdriver.settle() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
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

DROP TRIGGER IF EXISTS settle ON lobdriver.pending;
CREATE CONSTRAINT TRIGGER settle AFTER INSERT ON lobdriver.pending DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION lobdriver.settle();
ALTER TABLE lobdriver.pending ENABLE ALWAYS TRIGGER settle;

CREATE OR REPLACE FUNCTION lobdriver.postpone(pointer text, delta int4, retention int8, keeper int8) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  INSERT INTO lobdriver.pending (changes, retention, keeper)
  VALUES (format('[[%s,%s,%s]]', substr(pointer, 30, 19)::int8, substr(pointer, 50, 19)::int8, delta), retention, keeper);
END $$;

-- A transaction's first reference locks the node. Its later ones wait for the commit, since each update of one row costs more than the last.
CREATE OR REPLACE FUNCTION lobdriver.try_hold(root_lob int8, root_chunk int8) RETURNS bool LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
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

-- A restore in the replica role may bring rows before their nodes, which come with their counts.
CREATE OR REPLACE FUNCTION lobdriver.hold(pointer text) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF NOT lobdriver.try_hold(substr(pointer, 30, 19)::int8, substr(pointer, 50, 19)::int8) AND current_setting('session_replication_role') <> 'replica' THEN
    RAISE EXCEPTION 'the chunked value is not in this database, or another transaction has just changed or removed it' USING ERRCODE = 'serialization_failure';
  END IF;
END $$;

CREATE OR REPLACE FUNCTION lobdriver.release(pointer text) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  INSERT INTO lobdriver.pending (changes) VALUES (format('[[%s,%s]]', substr(pointer, 30, 19)::int8, substr(pointer, 50, 19)::int8));
END $$;

-- Whether a value that is no pointer has been made from one, as far as that shows.
CREATE OR REPLACE FUNCTION lobdriver.is_derived(value bytea, store text, replaced text) RETURNS bool LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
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

-- Gives how long a column's values are retained. A user's trigger or rule may have copied their pointers, so only a vacuum frees them.
CREATE OR REPLACE FUNCTION lobdriver.retention_of(relation regclass, column_id int8) RETURNS int8
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off AS $$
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

-- The arguments are the column's first trigger, whether it holds text, whether it is encrypted, and a fourth if it is ENABLE ALWAYS.
-- The column is read from that trigger's UPDATE OF, so that it survives being renamed. That clause misses what a BEFORE trigger assigns,
-- so updates are left to a second trigger. Other owners may be allowed to attach it, so it touches no value of a type that they could have given a cast.
CREATE OR REPLACE FUNCTION lobdriver.follow_row() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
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
END $$;

-- Being stable, it runs all its queries on one snapshot, without the memory that one statement over thousands of columns would take.
CREATE OR REPLACE FUNCTION lobdriver.run_searches(searches text[]) RETURNS TABLE (place int4, store text, lob int8, chunk int8, is_whole int4) LANGUAGE plpgsql STABLE AS $$
DECLARE
  search text;
BEGIN
  FOREACH search IN ARRAY searches LOOP
    RETURN QUERY EXECUTE search;
  END LOOP;
END $$;

DROP FUNCTION IF EXISTS lobdriver.quotes(text, text), lobdriver.quotes(bytea, text);

-- These run with the caller's rights.
GRANT EXECUTE ON FUNCTION lobdriver.stamp(xid8), lobdriver.run_searches(text[]), lobdriver.has_lapsed(),
  lobdriver.postpone(text, int4, int8, int8), lobdriver.try_hold(int8, int8) TO PUBLIC;

-- These run with their owner's, so attaching one to a table takes a grant.
REVOKE EXECUTE ON FUNCTION lobdriver.settle(), lobdriver.follow_row() FROM PUBLIC;
