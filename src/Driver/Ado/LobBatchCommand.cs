using System.Data;
using System.Data.Common;

namespace LobDriver.Ado;

/// <summary>The provider's batch command, whose count the driver can set when it has run the batch itself.</summary>
internal sealed class LobBatchCommand(DbBatchCommand inner) : DbBatchCommand
{
    public DbBatchCommand Inner => inner;

    public int? DriversCount { get; set; }

    public override string CommandText { get => inner.CommandText; set => inner.CommandText = value; }

    public override CommandType CommandType { get => inner.CommandType; set => inner.CommandType = value; }

    public override int RecordsAffected => DriversCount ?? inner.RecordsAffected;

    public override bool CanCreateParameter => inner.CanCreateParameter;

    protected override DbParameterCollection DbParameterCollection => inner.Parameters;

    public override DbParameter CreateParameter() => inner.CreateParameter();
}
