using System.Collections.Immutable;

namespace LobDriver.Faults;

/// <summary>One change that must be all or nothing, and its effect on a plain model of the table. Its number decides everything about it.</summary>
internal sealed record Change(string Name, Func<Client, Task> Run, Func<ImmutableArray<string>, ImmutableArray<string>> Model)
{
    public const int Rows = 3;
    public const int Kinds = 7;

    public static Change Numbered(int number, bool isText)
    {
        var random = new Random(number);
        (int row, int position, char filler) = (random.Next(Rows), random.Next(200_000) + 1, isText ? ' ' : '\0');
        int other = (row + 1) % Rows;
        string data = new(random.GetItems<char>("abcdefghijklmnoé", random.Next(3) == 0 ? random.Next(1_100_000, 1_300_000) : random.Next(10_000, 400_000)));
        const string Update = "update files set body = ? where id = ?";
        return (number % Kinds) switch
        {
            0 => new("bind a stream", client => client.Execute(Update, data, row), rows => rows.SetItem(row, data)),
            1 => new("patch", client => With(client, row, lob => client.Write(lob, position, data)), rows => Patched(rows, row, position)),
            2 => new("write by stream", client => With(client, row, lob => client.WriteByStream(lob, data)), rows => Patched(rows, row, 1)),
            3 => new("copy a row", client => With(client, other, lob => client.Execute(Update, lob, row)), rows => rows.SetItem(row, rows[other])),
            4 => new("batch", client => client.ExecuteBatch(Update, [data, row], [data[1..], other]), rows => rows.SetItem(row, data).SetItem(other, data[1..])),
            5 => new(
                "array write",
                client => With(client, row, first => With(client, other, second => client.WriteTogether([first, second], position, data))),
                rows => Patched(Patched(rows, row, position), other, position)),
            _ => new("transaction", client => client.InTransaction(() => Rebuild(client)), rows => rows.SetItem(row, data).SetItem(other, rows[other].PadRight(position, filler)[..position])),
        };

        async Task Rebuild(Client client)
        {
            await With(client, other, lob => client.Resize(lob, position));
            await client.Execute("delete from files where id = ?", row);
            await client.Execute("insert into files (id, body) values (?, ?)", row, data);
        }

        ImmutableArray<string> Patched(ImmutableArray<string> rows, int which, int at) =>
            rows.SetItem(which, string.Concat(rows[which].PadRight(at - 1, filler).AsSpan(0, at - 1), data, rows[which].AsSpan(Math.Min(rows[which].Length, at - 1 + data.Length))));
    }

    private static async Task With(Client client, int row, Func<Lob, Task> work)
    {
        await using Lob lob = await client.Locate(row);
        await work(lob);
    }
}
