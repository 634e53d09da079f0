using System.Globalization;

namespace LobDriver.Cli;

/// <summary>The commands that read and change a store.</summary>
internal sealed class ObjectCommands(Terminal terminal)
{
    private readonly Option<string> _store = Database.StoreOption;
    private readonly Option<string> _namespace = NamespaceOption;
    private readonly Option<string> _schema = new("--schema") { Description = "Only the objects of this schema." };
    private readonly Option<long?> _limit = Numbers.AtLeast(1, "--limit", "The most objects of each schema.");
    private readonly Option<string> _only = new("--id") { Description = "Only this object, or the objects in this list." };
    private readonly Option<string> _from = new("--from") { Description = "The least value of a range." };
    private readonly Option<string> _to = new("--to") { Description = "The greatest value of a range." };
    private readonly Option<Kind?> _type = Choices.Of<Kind>("--type", "How to read the values. By default by their look, or as the attribute that they replace.");
    private readonly Option<string[]> _unset = new("--unset") { Description = "Remove this attribute." };
    private readonly Option<bool> _all = new("--all") { Description = "Delete everything in the namespace." };
    private readonly Argument<string> _attribute = new("attribute");
    private readonly Argument<string> _value = new("value") { Arity = ArgumentArity.ZeroOrOne };
    private readonly Argument<string> _id = new("id") { Description = "The object's $id." };
    private readonly Argument<string[]> _ids = new("id") { Description = "The objects' $id.", Arity = ArgumentArity.OneOrMore };
    private readonly Argument<string[]> _assignments = new("ATTRIBUTE=VALUE");
    private readonly Printing _printing = new(terminal);

    private enum Kind
    {
        Text,
        Number,
        Date,
        Boolean,
        Ref,
    }

    public static Option<string> NamespaceOption => new("--namespace") { Description = "The store's namespace." };

    public Command Group() => new("objects", "Reads and changes an object store.")
    {
        Define("list", "Prints objects.", [_schema, _only, _limit, .. _printing.Options], readOnly: true, ListAsync),
        Define("find", "Prints the objects whose attribute has a value, or one in a range.", [_attribute, _value, _from, _to, _type, _schema, _limit, .. _printing.Options], readOnly: true, FindAsync),
        Define("set", "Changes an object's attributes.", [_id, _assignments, _unset, _type], readOnly: false, SetAsync),
        Define("delete", "Deletes objects, all or none.", [_ids], readOnly: false, DeleteAsync),
        Define("clear", "Deletes all objects of a schema, or with --all of every schema.", [_schema, _all], readOnly: false, ClearAsync),
    };

    private static Ref? RefOf(string id) => long.TryParse(id.TrimStart('#'), NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? ObjectStore.RefOf(number) : null;

    // One dollar sign marks the tool's own columns.
    private static string Shown(string attribute) => attribute.StartsWith('$') ? $"${attribute}" : attribute;

    private static object? Read(string text, Kind? kind) => kind switch
    {
        Kind.Text => text,
        Kind.Number => ValueText.ToNumber(text),
        Kind.Date => ValueText.ToDate(text),
        Kind.Boolean => ValueText.ToBoolean(text),
        Kind.Ref => RefOf(text),

        // A code such as 007 is text, since as a number it would not read the same.
        _ => ValueText.ToNumber(text) is { } number && ValueText.Of(number) == text ? number : ValueText.ToBoolean(text) ?? ValueText.ToDate(text) ?? text,
    };

    private static object Require(string text, Kind? kind) =>
        Read(text, kind) ?? throw new UsageException($"'{text}' is not a {kind.ToString()!.ToLowerInvariant()}. Write numbers as 1234.5 and dates as 2024-02-29, or give another --type.");

    private static async Task<StoredObject> GetAsync(ObjectStore store, string id, CancellationToken token) =>
        await store.GetAsync(RefOf(id) ?? throw new UsageException($"'{id}' is not an id, which is a number."), token) ?? throw new LobDriverException(LobErrorCode.RowGone, $"The store has no object {id}.");

    private Command Define(string name, string description, Symbol[] symbols, bool readOnly, Func<ParseResult, ObjectStore, CancellationToken, Task<int>> run) =>
        CommandBuilder.Define(name, description, [_store, _namespace, .. symbols], (given, token) => Database.Require(given, _store, terminal).UseStoreAsync(
            new() { ReadOnly = readOnly, Namespace = given.GetValue(_namespace) ?? "" },
            creates: false,
            async store =>
            {
                await using StoreTransaction transaction = await store.BeginTransactionAsync(token);
                int outcome = await run(given, store, token);
                await transaction.CommitAsync(token);
                return outcome;
            },
            token));

    private async Task<int> ListAsync(ParseResult given, ObjectStore store, CancellationToken token)
    {
        if (given.GetValue(_only) is not { } id)
            return await PrintAsync(given, (await ExtentsAsync(given, store, token)).Select(extent => (extent.Schema, extent.AsAsyncEnumerable(token))), token);
        try
        {
            StoredObject only = await GetAsync(store, id, token);
            return await PrintAsync(given, [(only.Schema!, new[] { only }.ToAsyncEnumerable())], token);
        }
        catch (LobDriverException other) when (other.Code == LobErrorCode.TypeMismatch)
        {
            StoredList list = (await store.GetCollectionAsync<StoredList>(RefOf(id)!, token))!;
            return await PrintAsync(given, [(id, list.AsAsyncEnumerable(token).OfType<Ref>().Select(async (Ref element, CancellationToken _) => await store.GetAsync(element, token)).OfType<StoredObject>())], token);
        }
    }

    private async Task<int> FindAsync(ParseResult given, ObjectStore store, CancellationToken token)
    {
        (string attribute, string? value, string? from, string? to, Kind? kind) = (given.GetRequiredValue(_attribute), given.GetValue(_value), given.GetValue(_from), given.GetValue(_to), given.GetValue(_type));
        if (value is null == (from ?? to) is null)
            throw new UsageException("Give either a value, or --from, --to or both.");

        // What looks like a number may be stored as text.
        object[] meant = value is null ? [] : kind is not null ? [Require(value, kind)]
            : [.. Enum.GetValues<Kind>().Where(each => each != Kind.Ref || value.StartsWith('#')).Select(each => Read(value, each)).OfType<object>()];
        return await PrintAsync(given, (await ExtentsAsync(given, store, token)).Select(extent => (extent.Schema, value is null
            ? extent.FindRangeAsync(attribute, from is null ? null : Require(from, kind), to is null ? null : Require(to, kind), token)
            : meant.ToAsyncEnumerable().SelectMany(one => extent.FindAsync(attribute, one, token)))), token);
    }

    private async Task<int> SetAsync(ParseResult given, ObjectStore store, CancellationToken token)
    {
        StoredObject target = await GetAsync(store, given.GetRequiredValue(_id), token);
        (string[] assignments, string[] removed) = (given.GetValue(_assignments) ?? [], given.GetValue(_unset) ?? []);
        if (assignments.Length + removed.Length == 0 || !Array.TrueForAll(assignments, assignment => assignment.Contains('=', StringComparison.Ordinal)))
            throw new UsageException("Give changes as ATTRIBUTE=VALUE or --unset ATTRIBUTE.");
        foreach (string name in removed)
            target[target[name] is not null ? name : throw new UsageException($"The object has no attribute '{name}'.{Names.Offer(name, target.Attributes.Keys)}")] = null;
        foreach (string[] parts in assignments.Select(assignment => assignment.Split('=', 2)))
        {
            string name = Names.Match(target.Attributes.Keys, known => known, parts[0]) ?? parts[0];
            Kind? kind = target[name] switch { null => null, string or StoredLob => Kind.Text, long or double or decimal => Kind.Number, bool => Kind.Boolean, Ref => Kind.Ref, _ => Kind.Date };
            target[name] = Require(parts[1], given.GetValue(_type) ?? kind);
        }

        await store.GetExtent(target.Schema!).SaveAsync(target, token);
        return 0;
    }

    private async Task<int> DeleteAsync(ParseResult given, ObjectStore store, CancellationToken token)
    {
        foreach (string id in given.GetRequiredValue(_ids).DistinctBy(RefOf))
        {
            StoredObject target = await GetAsync(store, id, token);
            await store.GetExtent(target.Schema!).DeleteAsync(target, token);
        }

        return 0;
    }

    private async Task<int> ClearAsync(ParseResult given, ObjectStore store, CancellationToken token)
    {
        if (given.GetValue(_all) == given.GetValue(_schema) is not null)
            throw new UsageException("Give either --schema or --all.");
        long count = given.GetValue(_all) ? await store.ClearAsync(token) : await (await ExtentsAsync(given, store, token))[0].ClearAsync(token);
        terminal.Say($"Deleted {Canvas.Cell.Count(count, "object")}.");
        return 0;
    }

    private async Task<List<Extent<StoredObject>>> ExtentsAsync(ParseResult given, ObjectStore store, CancellationToken token)
    {
        IReadOnlyList<string> schemas = await store.GetSchemasAsync(token);
        return given.GetValue(_schema) is not { } name ? [.. schemas.Select(schema => store.GetExtent(schema))]
            : [store.GetExtent(Names.Match(schemas, schema => schema, name) ?? throw new UsageException($"The store has no objects of a schema '{name}'.{Names.Offer(name, schemas)}"))];
    }

    private Task<int> PrintAsync(ParseResult given, IEnumerable<(string Title, IAsyncEnumerable<StoredObject> Objects)> groups, CancellationToken token) =>
        _printing.RunAsync(given, [Database.Require(given, _store, terminal).FilePath], async printer =>
        {
            var limited = groups.Select(group => (group.Title, Objects: given.GetValue(_limit) is { } most ? group.Objects.Take(int.CreateSaturating(most)) : group.Objects)).ToList();

            // Objects differ in their attributes, so a header takes a pass of its own.
            if (printer.NeedsColumns)
                await printer.BeginAsync(null, await limited.ToAsyncEnumerable().SelectMany(group => group.Objects).SelectMany(one => one.Attributes.Keys.Select(Shown)).Prepend("$schema").Prepend("$id").Distinct().ToListAsync(token));
            bool isEmpty = true;
            foreach ((string title, IAsyncEnumerable<StoredObject> objects) in limited)
            {
                await foreach ((int i, StoredObject one) in objects.Index())
                {
                    if (i == 0 && printer is TablePrinter)
                        await printer.BeginAsync(title, []);
                    KeyValuePair<string, object>[] own = printer is TablePrinter ? [new("$id", one.Id)] : [new("$id", one.Id), new("$schema", one.Schema!)];
                    await printer.WriteAsync(own.Concat(one.Attributes.Select(pair => KeyValuePair.Create(Shown(pair.Key), pair.Value))), token);
                    isEmpty = false;
                }
            }

            if (isEmpty && printer is TablePrinter table)
                table.WriteLines(["No objects."]);
        });
}
