namespace LobDriver.Conformance.Runners;

public sealed class PostgreSqlRandomTableTests : ConformanceTests<PostgreSqlDirectFixture>
{
    private static readonly TableParts Parts = new()
    {
        KeyTypes =
        [
            new("bigint", "9007199254740992 + #"),
            new("text collate \"C\"", "'key' || repeat(' ', #)"),
            new("float8", "0.3::float8 + # * 6e-17::float8"),
            new("float4[]", "array[(0.3 + # * 6e-8)::float4]"),
            new("numeric", "1 + # * 1e-30"),
            new("timestamptz", "timestamptz '2024-11-03 05:30+00' + # * interval '30 minutes'"),
            new("interval", "make_interval(days => -1, hours => # - 5)"),
            new("daterange", "daterange(date '2024-02-01' + #, null)"),
            new("bytea", "int4send(#)"),
            new("uuid", "md5(#::text)::uuid"),
        ],
        Keys = ["primary key (k)", "primary key (k, n)", "primary key (k) include (n)", "unique (k)", "primary key (k) deferrable", ""],
        Notes = ["text", "text default 'none'", "text not null default repeat('n', 3000)", "text generated always as (n::text || '!') stored"],
        BodyDefaults = ("'none'", "'none'"),
        PlainTypes = ("text", "bytea"),
        Additions =
        [
            "create index on {t} (lower(note))",
            "create unique index on {t} (n) where n > 2",
            "create index on {t} using hash (k)",
            Trigger("counts", "before insert", "new.touched := new.touched + 100; return new"),
        ],
        Observers =
        [
            "create index on {t} (md5(body))",
            "create index on {t} (n) where length(body) > 1000",
            "alter table {t} alter body set storage external",
            Trigger("audits", "after insert or update", "insert into {t}_log values (concat_ws(' ', new.n, md5(old.body), md5(new.body))); return null"),
            Trigger("touches", "before update", "new.touched := old.touched + 1; return new"),
            Trigger("trims", "before insert or update of body", "new.body := substr(new.body, 1, 60000); return new"),
        ],
        Settings =
        [
            "set extra_float_digits = -5", "set extra_float_digits = 0", "set datestyle = 'SQL, DMY'", "set datestyle = 'Postgres, MDY'",
            "set intervalstyle = sql_standard", "set intervalstyle = postgres", "set time zone 'America/New_York'", "set time zone 'Asia/Kolkata'",
            "set bytea_output = escape", "set default_transaction_isolation = serializable", "set standard_conforming_strings = off",
            "set enable_indexscan = off", "set plan_cache_mode = force_generic_plan", "set search_path = pg_temp, public",
        ],
    };

    [Behaviour("postgresql.random-tables", Standard.LobDriver, "On tables with random keys, indexes, defaults and triggers, under random settings, LOB calls agree with plain SQL.", On = Target.AllColumns)]
    public Task LobCallsAgreeWithPlainSql(Scenario s) => TwinWalk.RunAll(s, Parts);

    private static string Trigger(string name, string when, string body) => $$"""
        create function {t}_{{name}}() returns trigger language plpgsql as $f$begin {{body}}; end$f$;
        create trigger {{name}} {{when}} on {t} for each row execute function {t}_{{name}}()
        """;
}
