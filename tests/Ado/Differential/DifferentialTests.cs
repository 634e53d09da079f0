using System.Data.Common;

namespace LobDriver.AdoTests.Differential;

/// <summary>Makes every call of System.Data.Common on the bare provider and on the wrapper, and compares what each gives, throws and leaves behind.</summary>
public sealed class DifferentialTests(DifferentialTests.Databases databases) : IClassFixture<DifferentialTests.Databases>
{
    // Microsoft.Data.Sqlite has no batches, which the calls that would make one show.
    public static TheoryData<Engine, string> Cases { get; } =
    [
        .. from engine in Enum.GetValues<Engine>()
           from state in States.All.Keys
           where engine != Engine.Sqlite || !state.Contains("batch", StringComparison.Ordinal)
           select (engine, state),
    ];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task WrapperAgreesWithTheProvider(Engine engine, string state)
    {
        TestDatabase database = databases.Of(engine);
        (Type kind, Func<Stage, object> make) = States.All[state];
        int columns = state is "reader on every type" or "reader on every NULL" or "sequential reader" ? Databases.TypedColumns : 2;
        List<string> differences = [];

        // Npgsql's own CopyTo for batch commands always throws, which is no behaviour to keep.
        Call[] calls = [.. Call.AllOf(kind, columns).Where(call => kind != typeof(DbBatchCommandCollection) || call.Method.Name != nameof(DbBatchCommandCollection.CopyTo))];
        foreach (Call call in calls)
        {
            string bare = await TryAsync(database, isWrapped: false, kind, make, call);
            string wrapped = await TryAsync(database, isWrapped: true, kind, make, call);
            int same = Math.Max(0, bare.AsSpan().CommonPrefixLength(wrapped) - 40);
            if (bare != wrapped)
                differences.Add($"{call}\n    bare    {bare[same..]}\n    wrapped {wrapped[same..]}");
        }

        Assert.NotEmpty(calls);
        Assert.True(differences.Count == 0, $"{differences.Count} of {calls.Length} calls differ:\n{string.Join('\n', differences)}");
    }

    [Fact]
    public void EveryBaseClassIsCovered()
    {
        Type[] kinds =
        [
            typeof(DbConnection), typeof(DbCommand), typeof(DbParameter), typeof(DbParameterCollection), typeof(DbDataReader), typeof(DbTransaction),
            typeof(DbBatch), typeof(DbBatchCommand), typeof(DbBatchCommandCollection), typeof(DbDataSource), typeof(DbProviderFactory),
        ];
        Assert.Empty(kinds.Except(States.All.Values.Select(state => state.Kind)));
    }

    private static async Task<string> TryAsync(TestDatabase database, bool isWrapped, Type kind, Func<Stage, object> make, Call call)
    {
        using var stage = new Stage(database, isWrapped);
        object target = make(stage);
        object?[] arguments = [.. call.Arguments.Select(argument => argument.Make(stage))];
        string outcome = await Outcomes.OfAsync(stage, call.Method.ReturnType, () => call.Method.Invoke(target, arguments));
        string buffers = await Outcomes.OfAsync(stage, typeof(object), () => arguments.OfType<Array>());
        return $"{outcome}; arrays {buffers}; then {Outcomes.PropertiesOf(stage, kind, target)}; events {string.Join(", ", stage.Events)}";
    }

    public sealed class Databases : IDisposable
    {
        public const int TypedColumns = 16;

        private readonly Dictionary<Engine, TestDatabase> _made = [];

        public void Dispose()
        {
            foreach (TestDatabase database in _made.Values)
                database.Dispose();
        }

        internal TestDatabase Of(Engine engine) => _made.TryGetValue(engine, out TestDatabase? known) ? known : _made[engine] = Create(engine);

        private static TestDatabase Create(Engine engine)
        {
            var database = new TestDatabase(engine);
            database.Execute($$"""
                {{(database.IsSqlite ? "pragma journal_mode = wal;" : "")}}
                create table items (id integer primary key, name text);
                insert into items values (1, 'one'), (2, null);
                create table types (
                  id integer primary key, flag boolean, small smallint, big bigint, single real, wide double precision, money numeric(10, 2), words text,
                  bytes {{database.BinaryType}}, guid uuid, day date, clock time, moment timestamp, instant timestamptz, span interval, numbers {{(database.IsSqlite ? "text" : "integer[]")}});
                insert into types values (
                  1, true, 7, 9007199254740993, 1.5, 0.1, 12.34, 'héllo 😀', {{(database.IsSqlite ? "x'6162636465'" : "'abcde'")}}, '0f8fad5b-d9cb-469f-a165-70867728950e',
                  '2024-02-29', '13:14:15', '2024-02-29 13:14:15', '2024-02-29 13:14:15+02:00', '01:02:03', '{1,2}');
                insert into types (id) values (2)
                """);
            return database;
        }
    }
}
