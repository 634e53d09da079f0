namespace LobDriver.Conformance;

/// <summary>
/// All that the suite knows about a provider. Tests use standard SQL and take the rest from here.
/// Test discovery also creates an instance, so the constructor must not touch a server.
/// One instance serves the tests of one class, one at a time; instances run side by side and must not share data.
/// </summary>
public abstract class ProviderFixture : IDisposable
{
    /// <summary>The provider's name in reports.</summary>
    public abstract string Name { get; }

    /// <summary>The name that the metadata must give for the database.</summary>
    public virtual string ProductName => Name;

    /// <summary>The kinds of column that hold a Blob. Behaviours that involve no LOB use the first.</summary>
    public abstract IReadOnlyList<Storage> Storages { get; }

    /// <summary>The kinds of column that hold a Clob. No name may be that of one of <see cref="Storages"/>.</summary>
    public abstract IReadOnlyList<Storage> TextStorages { get; }

    /// <summary>Whether behaviours also run on file LOBs. Those involve no provider, so one runner is enough.</summary>
    public virtual bool RunsFileLobs => false;

    /// <summary>What the provider can do. A test that needs more is skipped.</summary>
    public virtual Capability Capabilities => Capability.All;

    /// <summary>Why no server can be reached, or null if one can.</summary>
    public virtual string? UnavailableReason => null;

    /// <summary>The spellings that differ from database to database.</summary>
    public abstract Dialect Dialect { get; }

    /// <summary>The name that tests pass to <see cref="CreateSchema"/>. It must mean the same with and without quotes.</summary>
    public virtual string OtherSchema => "elsewhere";

    /// <summary>Whether the catalog also lists schemas that are not the fixture's, as it does where each user is one.</summary>
    public virtual bool SeesForeignSchemas => false;

    /// <summary>Gives the next test an empty database.</summary>
    public abstract void Reset();

    /// <summary>Creates a closed connection to the current test's database.</summary>
    public abstract LobConnection Connect(LobOptions? options);

    /// <summary>Makes an empty schema of this name visible to the connection.</summary>
    public abstract void CreateSchema(LobConnection connection, string name);

    /// <summary>Makes the connection give up soon when it waits for a lock.</summary>
    public abstract void ShortenLockWait(LobConnection connection);

    /// <summary>Runs the statement that creates a table. Override it where a storage needs more than a column type.</summary>
    public virtual void CreateTable(LobConnection connection, Storage storage, Table table, string createSql)
    {
        connection.RunPlain(createSql);
        if (storage.Chunks is { } options)
        {
            using var owner = ActAsOwner(connection);
            connection.ChunkedLobs.ConvertToChunked(table.Name, table.Body, options);
        }
    }

    /// <summary>Where tests run as a restricted user, gives the connection the rights of the tables' owner for upkeep, until the result is disposed.</summary>
    public virtual IDisposable? ActAsOwner(LobConnection connection) => null;

    public void Dispose()
    {
        RemoveDatabase();
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs an ordinary ADO.NET command.</summary>
    protected static void Run(LobConnection connection, string sql) => connection.RunPlain(sql);

    /// <summary>Removes whatever <see cref="Reset"/> created.</summary>
    protected abstract void RemoveDatabase();
}
