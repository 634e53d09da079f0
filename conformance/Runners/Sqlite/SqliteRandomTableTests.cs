namespace LobDriver.Conformance.Runners;

public sealed class SqliteRandomTableTests : ConformanceTests<SqliteFixture>
{
    private static readonly TableParts Parts = new()
    {
        KeyTypes =
        [
            new("integer", "9007199254740992 + #"),
            new("int", "-#"),
            new("text collate nocase", "'Key' || substr('                                        ', 1, #)"),
            new("real", "0.3 + # * 6e-17"),
            new("blob", "zeroblob(#)"),
            new("", "iif(# % 2, # / 2, cast(# / 2 as text))"),
        ],
        Keys = ["primary key (k)", "primary key (k desc)", "primary key (n, k)", "primary key (k collate binary)", "unique (k)", ""],
        Notes = ["text", "text default 'none'", "text not null default (hex(zeroblob(1500)))", "text as (n || '!')", "text as (n || '!') stored"],
        BodyDefaults = ("'none'", "x'6e6f6e65'"),
        PlainTypes = ("text", "blob"),
        Additions =
        [
            "create index {t}_lower on {t} (lower(note))",
            "create unique index {t}_some on {t} (n) where n > 2",
            "create trigger {t}_counts after insert on {t} begin update {t} set touched = touched + 100 where n = new.n; end",
        ],
        Observers =
        [
            "create index {t}_start on {t} (substr(body, 1, 8))",
            "create index {t}_long on {t} (n) where length(body) > 1000",
            $"create trigger {{t}}_arrivals before insert on {{t}} begin {Note("new")}; end",
            $"create trigger {{t}}_audits after update of body on {{t}} begin {Note("old")}; {Note("new")}; end",
            "create trigger {t}_touches after update of body on {t} begin update {t} set touched = touched + 1 where n = new.n; end",
        ],
        Settings =
        [
            "pragma foreign_keys = on", "pragma foreign_keys = off", "pragma recursive_triggers = on", "pragma reverse_unordered_selects = on", "pragma cache_size = 10",
            "pragma secure_delete = on", "pragma automatic_index = off", "pragma read_uncommitted = on", "pragma trusted_schema = off", "pragma mmap_size = 1000000",
        ],
    };

    [Behaviour("sqlite.random-tables", Standard.LobDriver, "On tables with random keys, indexes, defaults and triggers, under random settings, LOB calls agree with plain SQL.", On = Target.AllColumns)]
    public Task LobCallsAgreeWithPlainSql(Scenario s) => TwinWalk.RunAll(s, Parts);

    private static string Note(string row) =>
        $"insert into {{t}}_log values ({row}.n || ' ' || length({row}.body) || ' ' || hex(substr({row}.body, 1, 8)) || hex(substr({row}.body, -8)))";
}
