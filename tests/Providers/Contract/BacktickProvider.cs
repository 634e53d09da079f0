using System.Data.Common;
using LobDriver.Providers;
using Microsoft.Data.Sqlite;

namespace LobDriver.ProviderTests;

/// <summary>
/// A provider on the public bases, for a database that quotes with backticks and has no RETURNING. SQLite can be used as one.
/// It leaves describing and scopes to the generic provider, and records the SQL of its commands.
/// </summary>
internal sealed class BacktickProvider : LobProvider
{
    private readonly GenericProvider _generic = new()
    {
        PlaceholderPrefix = "@",
        SqlSyntax = new SqlSyntax { BacktickNames = true, HasReturning = false, NameCase = NameCase.Insensitive },
    };

    public List<string> Sent { get; } = [];

    public override SqlSyntax Syntax => _generic.Syntax;

    public override LobCapabilities Capabilities => LobCapabilities.UpdatableCursors | LobCapabilities.GeneratedKeys;

    public override ProviderSession CreateSession(DbConnection connection, ProviderContext context) =>
        new Session(this, (SqliteConnection)connection, context, _generic.CreateSession(connection, context));

    public override Exception? Translate(Exception exception) => _generic.Translate(exception);

    private sealed class Session(BacktickProvider provider, SqliteConnection connection, ProviderContext context, ProviderSession generic) : ProviderSession
    {
        public override ProviderCommand CreateCommand(SqlStatement statement) => new Command(provider.Sent, connection, statement.ToNative("@p"), statement, context);

        public override ValueTask<TableInfo?> DescribeTableAsync(SqlName name, bool fresh, IoMode io) => generic.DescribeTableAsync(name, fresh, io);

        public override RowHandle? OpenRow(TableInfo table, SqlValue[] identity, object? stamp) => generic.OpenRow(table, identity, stamp);

        public override ValueTask<bool> IsInTransactionAsync(IoMode io) => generic.IsInTransactionAsync(io);

        public override ValueTask<WriteScope> BeginScopeAsync(IoMode io) => generic.BeginScopeAsync(io);
    }

    private sealed class Command(List<string> sent, SqliteConnection connection, string sql, SqlStatement statement, ProviderContext context) : AdoCommand(statement, context)
    {
        private readonly SqlStatement _statement = statement;

        protected override DbCommand CreateCommand()
        {
            sent.Add(sql);
            return NewCommand(sql);
        }

        protected override string NameOf(int number) => FormattableString.Invariant($"p{number}");

        protected override RowReader CreateReader(DbCommand command, DbDataReader reader) => new Rows(_statement, command, reader);

        // The tests leave the numbering to SQLite, so the rows of one statement have consecutive keys.
        protected override IReadOnlyList<long> GetInsertedKeys(DbCommand command, long rowsChanged)
        {
            using SqliteCommand query = NewCommand("select last_insert_rowid()");
            long last = (long)query.ExecuteScalar()!;
            return [.. Enumerable.Range(1, (int)rowsChanged).Select(row => last - rowsChanged + row)];
        }

        private SqliteCommand NewCommand(string text)
        {
            SqliteCommand command = connection.CreateCommand();
            command.CommandText = text;
            return command;
        }
    }

    /// <summary>Gives the columns that are declared as flags a type that SQLite lacks.</summary>
    private sealed class Rows(SqlStatement statement, DbCommand command, DbDataReader rows) : AdoRowReader(statement, command, rows)
    {
        protected override SqlValue ReadValue(DbDataReader reader, int ordinal) =>
            Columns[ordinal].TypeName == "flag" && !reader.IsDBNull(ordinal) ? SqlValue.From(reader.GetBoolean(ordinal)) : base.ReadValue(reader, ordinal);
    }
}
