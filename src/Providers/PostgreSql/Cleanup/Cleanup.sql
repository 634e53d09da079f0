CREATE FUNCTION lobdriver.cleanup_version() RETURNS int4 LANGUAGE sql AS 'SELECT 1';

-- Whoever takes up or lets go of an object first updates its row here. That orders the two,
-- and under repeatable read fails the one whose snapshot would miss the other's commit.
CREATE TABLE lobdriver.large_object_locks (object oid PRIMARY KEY);
GRANT SELECT, INSERT, UPDATE, DELETE ON lobdriver.large_object_locks TO PUBLIC;

CREATE FUNCTION lobdriver.lock_object(target oid) RETURNS bool LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  INSERT INTO lobdriver.large_object_locks VALUES (target) ON CONFLICT (object) DO UPDATE SET object = excluded.object;
  -- Write mode looks at the latest state, whatever the transaction's snapshot.
  BEGIN
    PERFORM lo_close(lo_open(target, 131072));
  EXCEPTION
    WHEN undefined_object THEN RETURN false;
    WHEN insufficient_privilege THEN NULL;
  END;
  RETURN true;
END $$;

-- Unlinks an object unless a row holds it. The rows of `leaving` are about to be truncated, and do not count.
CREATE FUNCTION lobdriver.release_object(target oid, leaving oid) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET row_security = off AS $$
DECLARE
  holder record;
  held bool;
BEGIN
  IF lobdriver.lock_object(target) THEN
    FOR holder IN
      WITH RECURSIVE oid_type AS (SELECT 26::oid AS typid UNION SELECT t.oid FROM pg_type t JOIN oid_type ON t.typbasetype = typid OR t.typelem = typid)
      SELECT c.oid::regclass AS relation, a.attname, t.typcategory = 'A' AS is_array
      FROM pg_attribute a JOIN pg_class c ON c.oid = a.attrelid JOIN pg_type t ON t.oid = a.atttypid
      WHERE a.atttypid IN (TABLE oid_type) AND a.attnum > 0 AND NOT a.attisdropped AND c.relkind IN ('r', 'm') AND c.relispopulated
        AND c.oid >= 16384 AND c.oid <> leaving AND c.oid <> 'lobdriver.large_object_locks'::regclass AND NOT pg_is_other_temp_schema(c.relnamespace)
    LOOP
      EXECUTE format('SELECT EXISTS (SELECT FROM ONLY %s WHERE $1 = %s(%I))', holder.relation, CASE WHEN holder.is_array THEN 'ANY ' END, holder.attname)
        INTO held USING target;
      IF held THEN
        RETURN;
      END IF;
    END LOOP;
    PERFORM lo_unlink(target);
  END IF;
  DELETE FROM lobdriver.large_object_locks WHERE object = target;
EXCEPTION WHEN insufficient_privilege THEN
  RAISE WARNING 'large object % is kept: %', target, SQLERRM;
END $$;

-- The column is read from the trigger's own definition, so that it survives being renamed.
CREATE FUNCTION lobdriver.cleanup_column(relation oid, trigger_name name) RETURNS name LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
  SELECT a.attname FROM pg_trigger g JOIN pg_attribute a ON a.attrelid = g.tgrelid AND a.attnum = g.tgattr[0] WHERE g.tgrelid = relation AND g.tgname = trigger_name
$$;

CREATE FUNCTION lobdriver.cleanup_row() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  holder name := lobdriver.cleanup_column(TG_RELID, TG_NAME);
  old_object oid;
  new_object oid;
  held bool;
BEGIN
  EXECUTE format('SELECT ($1).%1$I, ($2).%1$I', holder) INTO old_object, new_object USING OLD, NEW;
  IF old_object IS NOT DISTINCT FROM new_object THEN
    RETURN NULL;
  END IF;
  IF new_object IS NOT NULL AND NOT lobdriver.lock_object(new_object) THEN
    EXECUTE format('SELECT EXISTS (SELECT FROM ONLY %s WHERE %I = $1)', TG_RELID::regclass, holder) INTO held USING new_object;
    IF held THEN
      RAISE EXCEPTION 'the large object of %.% does not exist, or another transaction has just removed it', TG_TABLE_NAME, holder USING ERRCODE = 'foreign_key_violation';
    END IF;
    DELETE FROM lobdriver.large_object_locks WHERE object = new_object;
  END IF;
  IF old_object IS NOT NULL THEN
    PERFORM lobdriver.release_object(old_object, 0::oid);
  END IF;
  RETURN NULL;
END $$;

CREATE FUNCTION lobdriver.cleanup_truncate() RETURNS trigger LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  holder name;
  objects oid[];
BEGIN
  FOR holder IN SELECT lobdriver.cleanup_column(tgrelid, tgname) FROM pg_trigger WHERE tgrelid = TG_RELID AND tgfoid = 'lobdriver.cleanup_row'::regproc LOOP
    EXECUTE format('SELECT ARRAY(SELECT DISTINCT %1$I::oid FROM ONLY %2$s WHERE %1$I IS NOT NULL)', holder, TG_RELID::regclass) INTO objects;
    PERFORM lobdriver.release_object(object, TG_RELID) FROM unnest(objects) object;
  END LOOP;
  RETURN NULL;
END $$;

CREATE FUNCTION lobdriver.set_cleanup(relation regclass, holder name, enabled bool) RETURNS void LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  number int2;
  existing name;
  part regclass;
BEGIN
  WITH RECURSIVE oid_type AS (SELECT 26::oid AS typid UNION SELECT t.oid FROM pg_type t JOIN oid_type ON t.typbasetype = typid)
  SELECT attnum INTO number FROM pg_attribute WHERE attrelid = relation AND attname = holder AND attnum > 0 AND atttypid IN (TABLE oid_type);
  IF number IS NULL THEN
    RAISE EXCEPTION 'table % has no oid or lo column named %', relation, holder USING ERRCODE = 'undefined_column';
  END IF;
  SELECT tgname INTO existing FROM pg_trigger WHERE tgrelid = relation AND tgfoid = 'lobdriver.cleanup_row'::regproc AND tgattr[0] = number;

  IF enabled AND existing IS NULL THEN
    -- Deferred, so that an object may leave one row and join another within a transaction.
    EXECUTE format('CREATE CONSTRAINT TRIGGER %I AFTER INSERT OR DELETE OR UPDATE OF %I ON %s DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION lobdriver.cleanup_row()',
      'lobdriver_cleanup_' || left(md5(random()::text), 8), holder, relation);
    IF NOT EXISTS (SELECT FROM pg_index WHERE indrelid = relation AND indkey[0] = number AND indpred IS NULL) THEN
      EXECUTE format('CREATE INDEX ON %s (%I)', relation, holder);
    END IF;
  ELSIF NOT enabled AND existing IS NOT NULL THEN
    EXECUTE format('DROP TRIGGER %I ON %s', existing, relation);
  END IF;

  FOR part IN SELECT relation UNION SELECT relid FROM pg_partition_tree(relation) LOOP
    IF EXISTS (SELECT FROM pg_trigger WHERE tgrelid = part AND tgfoid = 'lobdriver.cleanup_row'::regproc) THEN
      EXECUTE format('CREATE OR REPLACE TRIGGER lobdriver_cleanup_truncate BEFORE TRUNCATE ON %s EXECUTE FUNCTION lobdriver.cleanup_truncate()', part);
    ELSE
      EXECUTE format('DROP TRIGGER IF EXISTS lobdriver_cleanup_truncate ON %s', part);
    END IF;
  END LOOP;
END $$;
