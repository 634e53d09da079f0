using System.Data;
using System.Data.Common;

namespace LobDriver.AdoTests.Differential;

/// <summary>Each kind of object in each state, right or wrong.</summary>
internal static class States
{
    private const string Rows = "select id, name from items order by id";
    private const string Change = "update items set name = name";

    public static Dictionary<string, (Type Kind, Func<Stage, object> Make)> All { get; } = new()
    {
        ["new connection"] = Of(stage => stage.Closed),
        ["open connection"] = Of(stage => stage.Open),
        ["closed connection"] = Of(stage => After(stage.Open, connection => connection.Close())),
        ["disposed connection"] = Of(stage => After(stage.Open, connection => connection.Dispose())),
        ["connection in a transaction"] = Of(stage => After(stage.Open, connection => stage.Keep(connection.BeginTransaction()))),
        ["empty connection"] = Of(stage => stage.Keep(stage.Factory.CreateConnection()!)),

        ["query"] = Of(stage => stage.Command(Rows)),
        ["change"] = Of(stage => stage.Command(Change)),
        ["change that returns"] = Of(stage => stage.Command($"{Change} returning id")),
        ["script"] = Of(stage => stage.Command($"{Change}; {Rows}; select null; {Change}")),
        ["malformed command"] = Of(stage => stage.Command("selec 1")),
        ["violating command"] = Of(stage => stage.Command("insert into items (id) values (1)")),
        ["empty command"] = Of(stage => stage.Command("")),
        ["command with a parameter"] = Of(stage => After(stage.Command("select name from items where id = @id"), command => command.Parameters.Add(stage.Parameter("@id", 1)))),
        ["command lacking a parameter"] = Of(stage => stage.Command("select name from items where id = @id")),
        ["command with an unset parameter"] = Of(stage => After(stage.Command("select @id"), command => command.Parameters.Add(stage.Parameter("@id", null)))),
        ["command on a closed connection"] = Of(stage => stage.Command(Rows, stage.Closed)),
        ["command without a connection"] = Of(stage => After(stage.Keep(stage.Factory.CreateCommand()!), command => command.CommandText = Rows)),
        ["disposed command"] = Of(stage => After(stage.Command(Rows), command => command.Dispose())),
        ["command with its reader open"] = Of(stage => After(stage.Unpooled().Command(Rows), command => stage.Keep(command.ExecuteReader()))),
        ["command made in a transaction"] = Of(stage => stage.Command(Rows, stage.Keep(stage.Open.BeginTransaction()).Connection)),
        ["command made before a transaction"] = Of(stage => After(stage.Command(Rows), _ => stage.Keep(stage.Open.BeginTransaction()))),
        ["command of an ended transaction"] = Of(stage => After(stage.Command(Rows), command => (command.Transaction = stage.Keep(stage.Open.BeginTransaction())).Commit())),

        ["parameters"] = Of(stage => After(stage.Command(Rows).Parameters, parameters => parameters.Add(stage.Parameter("id", 1)))),
        ["parameter"] = Of(stage => stage.Keep(stage.Command(Rows).CreateParameter())),

        ["transaction"] = Of(Transaction),
        ["transaction with a savepoint"] = Of(stage => After(Transaction(stage), transaction => transaction.Save("id"))),
        ["committed transaction"] = Of(stage => After(Transaction(stage), transaction => transaction.Commit())),
        ["rolled back transaction"] = Of(stage => After(Transaction(stage), transaction => transaction.Rollback())),
        ["disposed transaction"] = Of(stage => After(Transaction(stage), transaction => transaction.Dispose())),
        ["transaction of a closed connection"] = Of(stage => After(Transaction(stage), _ => stage.Open.Close())),

        ["reader before its rows"] = Of(stage => stage.Reader(Rows, reads: 0)),
        ["reader on every type"] = Of(stage => stage.Reader("select * from types where id = 1", reads: 1)),
        ["reader on every NULL"] = Of(stage => stage.Reader("select * from types where id = 2", reads: 1)),
        ["sequential reader"] = Of(stage => After(stage.Reader("select * from types where id = 1", reads: 1, CommandBehavior.SequentialAccess), reader => reader.GetValue(2))),
        ["reader after its rows"] = Of(stage => stage.Reader(Rows, reads: 3)),
        ["reader without rows"] = Of(stage => stage.Reader("select id from items where id < 0", reads: 0)),
        ["reader with key information"] = Of(stage => stage.Reader(Rows, reads: 1, CommandBehavior.KeyInfo)),
        ["reader of a script"] = Of(stage => stage.Reader($"{Rows}; {Change}; select 7", reads: 1)),
        ["reader of a failing script"] = Of(stage => stage.Reader($"{Rows}; insert into items (id) values (1)", reads: 1)),
        ["reader past its results"] = Of(stage => After(stage.Reader(Rows, reads: 1), reader => reader.NextResult())),
        ["reader that closes its connection"] = Of(stage => stage.Reader(Rows, reads: 1, CommandBehavior.CloseConnection)),
        ["closed reader"] = Of(stage => After(stage.Reader(Rows, reads: 1), reader => reader.Close())),
        ["disposed reader"] = Of(stage => After(stage.Reader(Rows, reads: 1), reader => reader.Dispose())),
        ["reader of a closed connection"] = Of(stage => After(stage.Reader(Rows, reads: 1), _ => stage.Open.Close())),

        ["batch"] = Of(stage => stage.Batch(Change, Rows)),
        ["failing batch"] = Of(stage => stage.Batch(Change, "selec 1")),
        ["empty batch"] = Of(stage => stage.Batch()),
        ["batch without a connection"] = Of(stage => stage.Keep(stage.Factory.CreateBatch())),
        ["disposed batch"] = Of(stage => After(stage.Batch(Rows), batch => batch.Dispose())),
        ["batch commands"] = Of(stage => stage.Batch(Change, Rows).BatchCommands),
        ["batch command that has run"] = Of(stage => After(stage.Batch(Change), batch => batch.ExecuteNonQuery()).BatchCommands[0]),

        ["data source"] = Of(DataSource),
        ["disposed data source"] = Of(stage => After(DataSource(stage), source => source.Dispose())),
        ["factory"] = Of(stage => stage.Factory),
        ["factory of a connection"] = Of(stage => DbProviderFactories.GetFactory(stage.Closed)!),
    };

    private static (Type, Func<Stage, object>) Of<T>(Func<Stage, T> make)
        where T : class => (typeof(T), make);

    private static T After<T>(T made, Action<T> change)
    {
        change(made);
        return made;
    }

    private static DbTransaction Transaction(Stage stage) => stage.Keep(stage.Open.BeginTransaction());

    private static DbDataSource DataSource(Stage stage) => stage.Keep(stage.Factory.CreateDataSource(stage.Database.ConnectionString));
}
