using System.Data.Common;
using Oracle.ManagedDataAccess.Types;

namespace LobDriver.Oracle;

internal sealed class OracleProvider : LobProvider
{
    public static OracleProvider Instance { get; } = new();

    public override SqlSyntax Syntax { get; } = OraSyntax.Rules;

    public override LobCapabilities Capabilities =>
        LobCapabilities.Locators | LobCapabilities.Savepoints | LobCapabilities.NativeLobs | LobCapabilities.UpdatableCursors | LobCapabilities.StoredRoutines | LobCapabilities.GeneratedKeys;

    public override string SystemName => "oracle.db";

    public override AdoTraits Traits { get; } = new() { ReadersShareConnection = true, ReadersOutliveCommands = true };

    public override SqlEscapes Escapes { get; } = new OraEscapes();

    public override CatalogQueries Catalog => OraCatalogQueries.All;

    public override SqlType DescribeType(string typeName) => OraTypes.Describe(typeName);

    // ODP.NET's own LOBs are streams.
    public override bool TakesAsItIs(DbParameter parameter) => parameter.Value is OracleBlob or OracleClob or OracleBFile;

    // Dapper also asks an OracleCommand for whole LONG values, which would otherwise read as empty.
    public override void BindByName(DbCommand command, bool byName)
    {
        var own = (OracleCommand)command;
        own.BindByName = byName;
        if (byName && own.InitialLONGFetchSize == 0)
            own.InitialLONGFetchSize = -1;
    }

    public override ProviderSession CreateSession(DbConnection connection, ProviderContext context) => new OraSession((OracleConnection)connection, context);

    public override Exception? Translate(Exception exception) => exception is OracleException error ? OraErrors.Translate(error.Number, error.Message, error) : null;
}
