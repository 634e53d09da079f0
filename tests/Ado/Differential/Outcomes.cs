using System.Collections;
using System.Data;
using System.Data.Common;
using System.Globalization;
using System.Reflection;

namespace LobDriver.AdoTests.Differential;

/// <summary>Puts what a call gave or threw into words that are the same for a bare object and its wrapper.</summary>
internal static class Outcomes
{
    public static async Task<string> OfAsync(Stage stage, Type declared, Func<object?> call)
    {
        try
        {
            return Describe(stage, await AwaitedAsync(call(), declared));
        }
        catch (Exception exception)
        {
            return Describe(exception);
        }
    }

    /// <summary>The values of all the properties that the base class declares.</summary>
    public static string PropertiesOf(Stage stage, Type kind, object target) => string.Join(", ", kind.GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
        .Where(property => property.GetIndexParameters().Length == 0).Select(property => $"{property.Name}={Try(stage, () => property.GetValue(target))}"));

    private static string Try(Stage stage, Func<object?> call)
    {
        try
        {
            return Describe(stage, call());
        }
        catch (Exception exception)
        {
            return Describe(exception);
        }
    }

    // Whether a cancelled task was made by throwing is no part of any contract.
    private static string Describe(Exception exception) => (exception is TargetInvocationException ? exception.InnerException! : exception) is var cause && cause is OperationCanceledException
        ? "cancelled"
        : $"threw {cause.GetType().Name}";

    private static async Task<object?> AwaitedAsync(object? result, Type declared)
    {
        if ((result?.GetType().GetMethod(nameof(ValueTask.AsTask))?.Invoke(result, null) ?? result) is not Task task)
            return result;
        await task;
        return declared.IsGenericType ? task.GetType().GetProperty(nameof(Task<>.Result))!.GetValue(task) : null;
    }

    private static string Describe(Stage stage, object? value) => value switch
    {
        null => "null",
        _ when stage.NumberOf(value) is >= 0 and var number => $"object {number}",
        DbDataReader reader => Dump(stage, stage.Keep(reader)),
        DbConnection connection => $"a connection, {stage.Keep(connection).State}",
        DbCommand command => $"a command on {Try(stage, () => command.Connection)} in {Try(stage, () => command.Transaction)} giving {Try(stage, command.ExecuteScalar)}",
        DbTransaction transaction => $"a transaction on {Try(stage, () => stage.Keep(transaction).Connection)}, {Try(stage, () => transaction.IsolationLevel)}",
        DbBatch batch => $"a batch on {Try(stage, () => batch.Connection)}",
        DbBatchCommand command => $"a batch command '{command.CommandText}'",
        DbDataSource source => $"a data source of {stage.Keep(source).ConnectionString}",
        DataTable table => Describe(stage, table.Rows.Cast<DataRow>().Select(row => row.ItemArray).Prepend([.. table.Columns.Cast<DataColumn>().Select(column => column.ColumnName)])),
        DbColumn column => PropertiesOf(stage, typeof(DbColumn), column),
        IDataRecord record => Describe(stage, Enumerable.Range(0, record.FieldCount).Select(record.GetValue)),
        Stream stream => $"a stream ({stream.CanSeek}, {stream.Length}): {new StreamReader(stream).ReadToEnd()}",
        TextReader text => $"a text reader: {text.ReadToEnd()}",
        string text => $"'{text}'",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(item => Describe(stage, item)))}]",
        IEnumerator items => Describe(stage, Rest(items)),
        IFormattable formattable => $"{value.GetType().Name} {formattable.ToString(null, CultureInfo.InvariantCulture)}",
        bool or Type => value.ToString()!,
        _ => value.GetType().Name,
    };

    private static IEnumerable<object?> Rest(IEnumerator items)
    {
        while (items.MoveNext())
            yield return items.Current;
    }

    private static string Dump(Stage stage, DbDataReader reader)
    {
        List<string> results = [];
        using (reader)
        {
            do
                results.Add(Describe(stage, reader.GetEnumerator()));
            while (reader.NextResult());
        }

        return $"a reader of {string.Join("; ", results)} that changed {reader.RecordsAffected}";
    }
}
