using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace LobDriver.Cli;

/// <summary>Creates a small, invented sporting-goods database and a mapping for it.</summary>
internal static class Demo
{
    public static Command Command(Terminal terminal)
    {
        var folder = new Argument<string>("folder") { Description = "Where to put the files.", DefaultValueFactory = _ => "." };
        return CommandBuilder.Define("demo", "Creates demo.db and demo.json, to try the other commands on.", [folder], async (given, token) =>
        {
            string where = given.GetRequiredValue(folder);
            (string database, string map) = (Path.Join(where == "." ? "" : where, "demo.db"), Path.Join(where == "." ? "" : where, "demo.json"));
            if (Array.Find([database, map], Path.Exists) is { } taken)
                throw new IOException($"'{taken}' exists already. Remove it, or name another folder.");
            Directory.CreateDirectory(where);
            Fill(database);
            await File.WriteAllTextAsync(map, Resource("mapping.json"), CancellationToken.None);

            string source = $"--source {Quoted($"sqlite:{database}")}", both = $"{source} --map {Quoted(map)}", store = $"--store {Quoted($"sqlite:{Path.Join(Path.GetDirectoryName(database), "objects.db")}")}";
            terminal.Say($"Created {database} and {map}. Try:");
            terminal.Say($"  lobdriver ogre show {both}");
            terminal.Say($"  lobdriver ogre populate {both} {store}");
            terminal.Say($"  lobdriver objects find Price --to 20 {store}");
            terminal.Say($"  lobdriver get {source} --table Product --column Picture --key 1 --output ball.png");
            terminal.Say($"  lobdriver ogre canvas {both} {store}");
            return 0;
        });

        static string Quoted(string word) => word.All(letter => char.IsLetterOrDigit(letter) || "._-/:".Contains(letter, StringComparison.Ordinal)) ? word : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Demo).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static void Fill(string path)
    {
        using LobConnection db = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(path), Pooling = false }.ConnectionString).WithLobs();
        db.Open();
        using DbTransaction transaction = db.BeginTransaction();
        using Statement statement = db.CreateStatement(concurrency: ResultSetConcurrency.Updatable);
        statement.ExecuteUpdate(Resource("demo.sql"));
        using (ResultSet products = statement.ExecuteQuery("SELECT ProductId, Picture FROM Product"))
        {
            while (products.Next())
            {
                products.UpdateBytes(2, Pictures.Draw(products.GetInt32(1) - 1));
                products.UpdateRow();
            }
        }

        transaction.Commit();
    }
}
