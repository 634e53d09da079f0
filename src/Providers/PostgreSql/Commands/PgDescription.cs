using System.Data;
using System.Globalization;
using System.Text.RegularExpressions;
using LobDriver.Providers;
using Npgsql;

namespace LobDriver.PostgreSql;

/// <summary>Asks the server what a statement takes and gives, without running it.</summary>
internal static partial class PgDescription
{
    public static async ValueTask<StatementShape> ReadAsync(SessionState session, SqlStatement sql, IoMode io)
    {
        var values = new SqlValue[sql.ParameterCount];
        while (true)
        {
            try
            {
                ResultColumn[] columns = await ReadColumnsAsync(session, sql, values, io).ConfigureAwait(false);
                (uint, string Name)[] types = await ParameterTargets.FindAsync(session, sql, values, io).ConfigureAwait(false);
                return new StatementShape([.. types.Select((type, i) => values[i].IsNull ? type.Name : "")], columns);
            }
            catch (PostgresException error) when (UntypedParameter(error) is { } untyped && untyped < values.Length && values[untyped].IsNull)
            {
                // Any type lets the server describe the rest.
                values[untyped] = SqlValue.From("");
            }
        }
    }

    private static int? UntypedParameter(PostgresException error) =>
        error.SqlState == PostgresErrorCodes.IndeterminateDatatype && Placeholder().Match(error.MessageText) is { Success: true } match
            ? int.Parse(match.ValueSpan[1..], CultureInfo.InvariantCulture) - 1
            : null;

    // Describing sends no command to run, so the savepoint that keeps a transaction alive has to be set apart from it.
    private static async ValueTask<ResultColumn[]> ReadColumnsAsync(SessionState session, SqlStatement sql, SqlValue[] values, IoMode io)
    {
        WriteScope scope = await session.BeginScopeAsync(io).ConfigureAwait(false);
        session.PreferReadCommitted();
        try
        {
            return await session.Wire.RunAsync<ResultColumn[]>(
                [PgIo.Command(sql.ToNative("$"), PgParameters.Bind(values))],
                reader => new(PgRowReader.ColumnsOf(reader, reader.FieldCount)),
                io,
                CommandBehavior.SchemaOnly).ConfigureAwait(false);
        }
        finally
        {
            await scope.RollbackAsync(io.Uncancellable).ConfigureAwait(false);
        }
    }

    [GeneratedRegex(@"\$[1-9][0-9]{0,4}")]
    private static partial Regex Placeholder();
}
