using System.Data;
using System.Data.Common;

namespace LobDriver.AdoTests.Differential;

/// <summary>The objects of one trial, all bare or all wrapped. It remembers them, so that an outcome can say which one came back.</summary>
internal sealed class Stage(TestDatabase database, bool isWrapped) : IDisposable
{
    private readonly List<object> _made = [];

    public TestDatabase Database => database;

    public DbProviderFactory Factory => isWrapped ? database.Factory.WithLobs() : database.Factory;

    public List<string> Events { get; } = [];

    public DbConnection Closed => field ??= Watch(isWrapped ? database.Bare().WithLobs() : database.Bare());

    public DbConnection Open => field ??= Opened(Closed);

    public static DbConnection Opened(DbConnection connection)
    {
        connection.Open();
        return connection;
    }

    public T Keep<T>(T made)
        where T : class
    {
        _made.Add(made);
        return made;
    }

    /// <summary>The place of an object among those made, or -1.</summary>
    public int NumberOf(object value) => _made.FindIndex(made => ReferenceEquals(made, value));

    /// <summary>For states in which a call can leave Npgsql's own connection unfit for its pool.</summary>
    public Stage Unpooled()
    {
        Closed.ConnectionString += ";Pooling=false";
        return this;
    }

    public DbCommand Command(string sql, DbConnection? on = null)
    {
        DbCommand command = Keep((on ?? Open).CreateCommand());
        command.CommandText = sql;
        return command;
    }

    public DbParameter Parameter(string name, object? value)
    {
        DbParameter parameter = Keep(Factory.CreateParameter()!);
        (parameter.ParameterName, parameter.Value) = (name, value);
        return parameter;
    }

    public DbDataReader Reader(string sql, int reads, CommandBehavior behavior = default)
    {
        DbDataReader reader = Keep(Command(sql).ExecuteReader(behavior));
        for (int i = 0; i < reads; i++)
            reader.Read();
        return reader;
    }

    public DbBatch Batch(params string[] statements)
    {
        DbBatch batch = Keep(Open.CreateBatch());
        foreach (string sql in statements)
        {
            batch.BatchCommands.Add(Keep(batch.CreateBatchCommand()));
            batch.BatchCommands[^1].CommandText = sql;
        }

        return batch;
    }

    public void Dispose()
    {
        foreach (IDisposable made in _made.OfType<IDisposable>().Reverse())
        {
            try
            {
                made.Dispose();
            }
            catch (Exception failure) when (failure is DbException or ObjectDisposedException)
            {
                // Closing a reader reports the failing statement that some states hold, or that its command has gone.
            }
        }
    }

    private DbConnection Watch(DbConnection connection)
    {
        connection.StateChange += (sender, change) => Events.Add($"{change.OriginalState} to {change.CurrentState} from {NumberOf(sender)}");
        return Keep(connection);
    }
}
