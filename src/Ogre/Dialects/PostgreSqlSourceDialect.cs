using System.Data;

namespace LobDriver.Ogre;

internal sealed class PostgreSqlSourceDialect : SourceDialect
{
    public override IsolationLevel SnapshotLevel => IsolationLevel.RepeatableRead;

    // PostgreSQL writes its own types, since .NET has no form for some and loses parts of others.
    public override string SelectOwnType(string column, SqlType type)
    {
        bool isArray = type.Name.EndsWith(']');
        return isArray ? $"CAST(to_json({column}) AS text)" : $"CAST({column} AS text)";
    }

    // PostgreSQL compares money with no other number.
    public override string Comparable(string column, SqlType type) => type.Name == "money" ? $"CAST({column} AS numeric)" : column;
}
