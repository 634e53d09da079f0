using System.Data;
using System.Data.Common;
using System.Reflection;

namespace LobDriver.AdoTests.Differential;

/// <summary>A public member with one set of arguments.</summary>
internal sealed record Call(MethodInfo Method, (string Name, Func<Stage, object?> Make)[] Arguments)
{
    private static readonly Type[] FieldTypes =
        [typeof(object), typeof(int?), typeof(long), typeof(string), typeof(byte[]), typeof(DateOnly), typeof(DateTimeOffset), typeof(TimeSpan), typeof(int[]), typeof(Stream), typeof(TextReader)];

    /// <summary>Every public instance method and property accessor that a base class declares, with every combination of telling arguments.</summary>
    public static IEnumerable<Call> AllOf(Type kind, int columns) =>
        from declared in kind.GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
        from method in declared.IsGenericMethod ? FieldTypes.Select(type => declared.MakeGenericMethod(type)) : [declared]
        from arguments in method.GetParameters().Aggregate(
            (IEnumerable<(string, Func<Stage, object?>)[]>)[[]], (rows, parameter) => from row in rows from value in ValuesOf(method, parameter, columns) select row.Append(value).ToArray())
        select new Call(method, arguments);

    public override string ToString() => $"{Method.Name}{string.Concat(Method.GetGenericArguments().Select(type => $"<{type.Name}>"))}({string.Join(", ", Arguments.Select(argument => argument.Name))})";

    private static IEnumerable<(string, Func<Stage, object?>)> Fixed(params object?[] values) => values.Select(value => ($"{value ?? "null"}", (Func<Stage, object?>)(_ => value)));

    private static IEnumerable<(string, Func<Stage, object?>)> ValuesOf(MethodInfo method, ParameterInfo parameter, int columns) => (parameter.ParameterType, parameter.Name) switch
    {
        (_, "ordinal") => Fixed([.. Enumerable.Range(-1, columns + 2).Cast<object>()]),
        (_, "length") => Fixed(3),
        (_, "bufferOffset") => Fixed(1),
        (_, "dataOffset") => Fixed(1L),
        (_, "collectionName") => Fixed("MetaDataCollections", "Tables", "missing"),
        (_, "databaseName") => Fixed("postgres"),
        (_, "commandText") => Fixed("select 1", null),
        _ when method.Name == "set_ConnectionString" || parameter.Name == "connectionString" => [("its own", stage => stage.Database.ConnectionString), .. Fixed("nonsense=1")],
        var (type, _) when type == typeof(CancellationToken) => [("open", _ => CancellationToken.None), .. parameter.Position == 0 || columns <= 2 ? Fixed(new CancellationToken(canceled: true)) : []],
        var (type, _) when type == typeof(string) => Fixed("id", "NAME", "missing", null),
        var (type, _) when type == typeof(int) => Fixed(0, 1, -2),
        var (type, _) when type == typeof(byte) => Fixed((byte)3),
        var (type, _) when type == typeof(bool) => Fixed(true, false),
        var (type, _) when type.IsEnum => Fixed([.. Enum.GetValues(type).Cast<object>()]),
        var (type, _) when type == typeof(Array) => [("parameters", stage => new[] { stage.Parameter("a", 1), stage.Parameter("b", 2) })],
        var (type, _) when type.IsArray => [("array", _ => Array.CreateInstance(type.GetElementType()!, 4)), .. Fixed([null])],
        var (type, _) when type == typeof(object) || type == typeof(DbParameter) => [("parameter", stage => stage.Parameter("other", 2)), .. Fixed([null])],
        var (type, _) when type == typeof(DbConnection) => [("open", stage => stage.Open), ("bare", stage => stage.Keep(stage.Database.Bare())), .. Fixed([null])],
        var (type, _) when type == typeof(DbTransaction) => [("new", stage => stage.Keep(Stage.Opened(stage.Keep(Twin(stage))).BeginTransaction(IsolationLevel.ReadUncommitted))), .. Fixed([null])],
        var (type, _) when type == typeof(DbBatchCommand) => [("new", stage => stage.Keep(stage.Factory.CreateBatchCommand())), ("bare", stage => stage.Keep(stage.Database.Factory.CreateBatchCommand()))],
        var (type, _) when type == typeof(System.Transactions.Transaction) => [("new", stage => stage.Keep(new System.Transactions.CommittableTransaction())), .. Fixed([null])],
        var (type, _) when type == typeof(StateChangeEventHandler) => [("handler", _ => new StateChangeEventHandler((_, _) => { }))],
        _ => throw new InvalidOperationException($"No arguments are known for {method} of {method.DeclaringType}."),
    };

    private static DbConnection Twin(Stage stage)
    {
        DbConnection connection = stage.Factory.CreateConnection()!;
        connection.ConnectionString = stage.Database.IsSqlite ? "Data Source=:memory:" : stage.Database.ConnectionString;
        return connection;
    }
}
