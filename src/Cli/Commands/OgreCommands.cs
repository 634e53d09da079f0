using LobDriver.Canvas;

namespace LobDriver.Cli;

/// <summary>The commands that run a mapping.</summary>
internal sealed class OgreCommands(Terminal terminal)
{
    private readonly Option<string> _source = Database.SourceOption;
    private readonly Option<string> _store = Database.StoreOption;
    private readonly Option<string> _namespace = ObjectCommands.NamespaceOption;
    private readonly Option<string> _map = new("--map") { Description = "The mapping file.", HelpName = "FILE" };
    private readonly Option<string[]> _schemas = new("--schema") { Description = "Run only this schema. It may be repeated." };
    private readonly Option<string> _tag = new("--tag") { Description = "Add an attribute that holds each object's schema.", HelpName = "NAME" };
    private readonly Option<string> _number = new("--number") { Description = "Add an attribute that numbers the objects.", HelpName = "NAME" };
    private readonly Option<long?> _from = Numbers.AtLeast(long.MinValue, "--number-from", "The first number; by default 1.");
    private readonly Option<long?> _limit = Numbers.AtLeast(1, "--limit", "The most objects of each schema.");
    private readonly Option<long?> _commitEvery = Numbers.AtLeast(1, "--commit-every", "Commit after this many objects, rather than once at the end.");
    private readonly Option<long?> _port = Numbers.AtLeast(0, "--port", "The port on loopback; by default a free one.");
    private readonly Printing _printing = new(terminal);

    private Symbol[] Running => [_source, _map, _schemas, _tag, _number, _from, _limit];

    public Command Group() => new("ogre", "Turns relations into objects, by a mapping file.")
    {
        CommandBuilder.Define("tables", "Lists the source's tables and their columns; with --map, only the mapping's.", [_source, _map, .. _printing.Options], TablesAsync),
        CommandBuilder.Define("suggest", "Lists the joins that foreign keys call for; with --map, those that the mapping lacks.", [_source, _map, .. _printing.Options], SuggestAsync),
        CommandBuilder.Define("sql", "Prints the SQL of each schema.", [_source, _map, _schemas, .. _printing.Options], SqlAsync),
        CommandBuilder.Define("show", "Prints the objects.", [.. Running, .. _printing.Options], ShowAsync),
        CommandBuilder.Define("populate", "Adds the objects to a store, which is created if need be.", [.. Running, _store, _namespace, _commitEvery], PopulateAsync),
        CommandBuilder.Define("canvas", "Edits the mapping in a browser. The file, by default mapping.json, need not exist yet.", [_source, _map, _store, _namespace, _port], CanvasAsync),
    };

    private async Task<int> TablesAsync(ParseResult given, CancellationToken token)
    {
        await using LobConnection db = await OpenAsync(given, token);
        IEnumerable<CatalogTable> tables = await ChosenTablesAsync(given, db, token);
        return await PrintAsync(given, async printer =>
        {
            await printer.BeginAsync(null, ["schema", "table", "column", "type", "key"]);
            foreach (CatalogTable table in tables)
            {
                IReadOnlyList<string> key = (await db.MetaData.GetPrimaryKeyAsync(table.Name, table.Schema, token))?.Columns ?? [];
                foreach (CatalogColumn column in await db.MetaData.GetColumnsAsync(table.Name, table.Schema, token))
                    await printer.WriteAsync(token, ("schema", table.Schema), ("table", table.Name), ("column", column.Name), ("type", column.Type.Name), ("key", key.Contains(column.Name)));
            }
        });
    }

    private async Task<int> SuggestAsync(ParseResult given, CancellationToken token)
    {
        await using LobConnection db = await OpenAsync(given, token);
        List<JoinSuggestion> suggestions = given.GetValue(_map) is null ? [] : [.. await (await PlanAsync(given, db, token)).SuggestJoinsAsync(token)];
        ILookup<string, CatalogTable> named = (given.GetValue(_map) is null ? await ChosenTablesAsync(given, db, token) : []).ToLookup(table => table.Name);
        foreach (CatalogTable table in named.SelectMany(namesakes => namesakes))
            suggestions.AddRange((await db.MetaData.GetImportedKeysAsync(table.Name, table.Schema, token)).Select(key => new JoinSuggestion(References(key.From), References(key.To))));
        return await PrintAsync(given, async printer =>
        {
            await printer.BeginAsync(null, ["from", "to"]);
            foreach (JoinSuggestion suggestion in suggestions)
                await printer.WriteAsync(token, ("from", string.Join(", ", suggestion.From)), ("to", string.Join(", ", suggestion.To)));
        });

        string[] References(KeyColumns end) => [.. end.Columns.Select(column => $"{(named[end.Table].Count() > 1 ? $"{end.Schema}." : "")}{end.Table}.{column}")];
    }

    private async Task<int> SqlAsync(ParseResult given, CancellationToken token)
    {
        await using LobConnection db = await OpenAsync(given, token);
        MappingPlan plan = await PlanAsync(given, db, token);
        RunOptions options = new() { Schemas = given.GetValue(_schemas) ?? [] };
        await plan.Read(options).DisposeAsync();
        return await PrintAsync(given, async printer =>
        {
            if (printer is not TablePrinter)
                await printer.BeginAsync(null, ["schema", "sql", "parameters"]);
            foreach (ObjectSchema schema in Run.Choose(plan.Schemas, options).SelectMany(schema => schema.Family))
            {
                string parameters = $"[{string.Join(", ", schema.Parameters.Select(JsonText.Of))}]";
                if (printer is TablePrinter text)
                    text.WriteLines([$"-- {schema.Name}{(schema.Parameters.Count > 0 ? $", with the values {parameters}" : "")}", .. $"{schema.Sql};".Split('\n')]);
                else
                    await printer.WriteAsync(token, ("schema", schema.Name), ("sql", schema.Sql), ("parameters", parameters));
            }
        });
    }

    private async Task<int> ShowAsync(ParseResult given, CancellationToken token)
    {
        await using LobConnection db = await OpenAsync(given, token);
        (MappingPlan plan, RunOptions options) = (await PlanAsync(given, db, token), OptionsOf(given));
        await using ObjectReader reader = plan.Read(options);
        ObjectSchema[] schemas = [.. Run.Choose(plan.Schemas, options)];
        return await PrintAsync(given, async printer =>
        {
            if (printer.NeedsColumns && schemas.Length > 1)
                throw new UsageException($"A CSV file holds one schema. Choose it with --schema: {string.Join(", ", schemas.Select(schema => schema.Name))}.");
            bool hasMore = await reader.NextAsync(token);
            foreach (ObjectSchema schema in schemas)
            {
                await printer.BeginAsync(schema.Name, schema.Attributes.Concat(new[] { options.Tag, options.Number }.OfType<string>()).Concat(schema.Lists.Select(list => list.ListName!)));
                for (; hasMore && reader.Schema == schema; hasMore = await reader.NextAsync(token))
                    await printer.WriteAsync(Printer.RecordOf(reader), token);
            }
        });
    }

    private async Task<int> PopulateAsync(ParseResult given, CancellationToken token)
    {
        Database store = Database.Require(given, _store, terminal);
        if (store.FilePath is { } file && Database.Require(given, _source, terminal).FilePath is { } read && Destination.Resolve(file) == Destination.Resolve(read))
            throw new UsageException("--store names the source's file. A SQLite store needs a file of its own.");
        await using LobConnection db = await OpenAsync(given, token);
        (MappingPlan plan, RunOptions options) = (await PlanAsync(given, db, token), OptionsOf(given) with { ObjectsPerCommit = int.CreateSaturating(given.GetValue(_commitEvery) ?? 0) });

        // A conflict must stop the run before it creates a store.
        await plan.Read(options).DisposeAsync();
        long count = await store.UseStoreAsync(
            new() { Namespace = given.GetValue(_namespace) ?? "" }, creates: true, open => terminal.WithProgressAsync("objects", progress => plan.PopulateAsync(open, options, progress, token)), token);
        terminal.Say($"Stored {Cell.Count(count, "object")}.");
        return 0;
    }

    private async Task<int> CanvasAsync(ParseResult given, CancellationToken token)
    {
        var databases = new CanvasDatabases(Database.Require(given, _source, terminal), Database.Find(given, _store, terminal), given.GetValue(_namespace) ?? "");
        int port = given.GetValue(_port) is not > ushort.MaxValue ? (int)(given.GetValue(_port) ?? 0) : throw new UsageException("--port must be at most 65535.");
        await CanvasServer.RunAsync(databases, given.GetValue(_map) ?? "mapping.json", port, address => terminal.Say($"The canvas is at {address} until you press Ctrl-C."), token);
        return 0;
    }

    private Task<LobConnection> OpenAsync(ParseResult given, CancellationToken token) => Database.Require(given, _source, terminal).OpenAsync(readOnly: true, token);

    private async Task<MappingPlan> PlanAsync(ParseResult given, LobConnection db, CancellationToken token) =>
        await (await Mapping.LoadAsync(given.GetValue(_map) ?? throw new UsageException("Give --map, a mapping file. 'lobdriver demo' makes one, and 'lobdriver ogre canvas' edits one."), token)).PlanAsync(db, token);

    private async Task<IEnumerable<CatalogTable>> ChosenTablesAsync(ParseResult given, LobConnection db, CancellationToken token) =>
        given.GetValue(_map) is null ? (await db.MetaData.GetTablesAsync(null, token)).Where(SourceCatalog.IsUsers) : (await PlanAsync(given, db, token)).Tables.Select(table => table.Table).Distinct();

    private Task<int> PrintAsync(ParseResult given, Func<Printer, Task> print) => _printing.RunAsync(given, [Database.Require(given, _source, terminal).FilePath, given.GetValue(_map)], print);

    private RunOptions OptionsOf(ParseResult given) => given.GetValue(_from) is not null && given.GetValue(_number) is null
        ? throw new UsageException("--number-from needs --number, which names the attribute.")
        : new() { Schemas = given.GetValue(_schemas) ?? [], Tag = given.GetValue(_tag), Number = given.GetValue(_number), NumberFrom = given.GetValue(_from) ?? 1, Limit = given.GetValue(_limit) ?? 0 };

    private sealed class CanvasDatabases(Database source, Database? store, string space) : ICanvasDatabases
    {
        public string SourceName => source.Name;

        public string? StoreName => store?.Name;

        public Task<LobConnection> OpenSourceAsync(CancellationToken token) => source.OpenAsync(readOnly: true, token);

        public Task<T> UseStoreAsync<T>(bool writes, Func<ObjectStore, Task<T>> use, CancellationToken token) => store!.UseStoreAsync(new() { ReadOnly = !writes, Namespace = space }, creates: writes, use, token);
    }
}
