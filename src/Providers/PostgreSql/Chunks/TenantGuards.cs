using LobDriver.Providers;
using static System.FormattableString;

namespace LobDriver.PostgreSql;

/// <summary>What a chunked column needs once there are tenants: an index of its pointers, and triggers that refuse those out of a role's reach.</summary>
internal sealed class TenantGuards(ChunkTriggers column)
{
    private readonly string _name = Invariant($"lobdriver_guard_{column.Id}");

    public string[] Define()
    {
        string value = $"{SqlSyntax.Quote(column.Column)}::pg_catalog.{(column.IsText ? "text" : "bytea")}";
        string check = $"lobdriver.check_reach(lobdriver.pointer(NEW.{value}))";
        string isChanged = $"lobdriver.pointer(NEW.{value}) IS DISTINCT FROM lobdriver.pointer(OLD.{value})";
        return
        [
            $"CREATE INDEX IF NOT EXISTS {_name} ON {column.Table} (({value})) WHERE pg_catalog.octet_length({value}) = 68",
            $"CREATE OR REPLACE TRIGGER {_name}_insert AFTER INSERT ON {column.Table} FOR EACH ROW WHEN ({check}) EXECUTE FUNCTION lobdriver.guard()",
            $"CREATE OR REPLACE TRIGGER {_name}_update AFTER UPDATE ON {column.Table} FOR EACH ROW WHEN (CASE WHEN {isChanged} THEN {check} END) EXECUTE FUNCTION lobdriver.guard()",
        ];
    }

    public string[] Drop() =>
    [
        $"DROP INDEX IF EXISTS {column.Table with { Name = _name }}",
        $"DROP TRIGGER IF EXISTS {_name}_insert ON {column.Table}",
        $"DROP TRIGGER IF EXISTS {_name}_update ON {column.Table}",
    ];
}
