using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.Sqlite;

/// <summary>What the commands and locators of one open connection share.</summary>
internal sealed class SessionState
{
    public SessionState(SqliteConnection connection, ProviderContext context)
    {
        Context = context;
        Database = new SqliteDatabase(connection);
        Locks = new WriteLocks(Database);
        Catalog = new SqliteCatalog(Database, Locks);
        Hook = new UpdateHook(Database);
        RowIds = new RowIdWatch(Database, Catalog, Hook);
        Views = new OpenViews(context);
    }

    public ProviderContext Context { get; }

    public SqliteDatabase Database { get; }

    public WriteLocks Locks { get; }

    public SqliteCatalog Catalog { get; }

    public UpdateHook Hook { get; }

    public RowIdWatch RowIds { get; }

    public OpenViews Views { get; }

    /// <summary>Some errors make SQLite roll back by itself. Later work must not then commit piece by piece.</summary>
    public void ThrowIfTransactionLost()
    {
        if (Context.Transaction is not null && !Database.InTransaction)
            throw new InvalidOperationException("SQLite has already ended this transaction, after an error or by SQL. Roll it back, and begin another.");
    }
}
