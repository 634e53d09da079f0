-- The tables as format version 1 has them. Counting.sql follows, for new tables and old ones alike.
CREATE TABLE lobdriver.store (id text PRIMARY KEY, version int4 NOT NULL, salt text NOT NULL);
CREATE TABLE lobdriver.columns (id int8 PRIMARY KEY, compress int4 NOT NULL, deduplicate int4 NOT NULL, key_id text, key_check text);
CREATE TABLE lobdriver.nodes (lob int8, chunk int8, refs int8 NOT NULL, height int4 NOT NULL, children text, PRIMARY KEY (lob, chunk)) /* partitioning */;
CREATE TABLE lobdriver.chunks (lob int8, chunk int8, data bytea NOT NULL, PRIMARY KEY (lob, chunk)) /* partitioning */;
ALTER TABLE lobdriver.chunks ALTER data SET STORAGE EXTERNAL;

-- Most changes of counts wait here for the commit. So writers of two copies do not wait for each other,
-- and a value can leave one row and join another. No row is ever committed.
CREATE UNLOGGED TABLE lobdriver.pending (
  xact xid8 DEFAULT pg_catalog.pg_current_xact_id(), serial int8 GENERATED ALWAYS AS IDENTITY (CACHE 100), changes text NOT NULL, PRIMARY KEY (xact, serial));

-- Each gives the value as text if it is a pointer, and else NULL, without fetching a long value.
CREATE FUNCTION lobdriver.pointer(value text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN pg_catalog.octet_length(value) = 68 THEN CASE WHEN value COLLATE "C" ~ '^lobdriver:.:.{16}(:[0-8][0-9]{18}){2}$' THEN value END END;

CREATE FUNCTION lobdriver.pointer(value bytea) RETURNS text LANGUAGE sql IMMUTABLE
RETURN CASE WHEN pg_catalog.octet_length(value) = 68 THEN lobdriver.pointer(pg_catalog.encode(value, 'escape')) END;
