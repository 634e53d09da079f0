using System.Data.Common;
using System.Security.Cryptography;
using System.Text;

namespace LobDriver.Cli;

/// <summary>put, get, stat and find.</summary>
internal sealed class LobCommands(Terminal terminal)
{
    private const int PieceSize = 256 << 10;

    private readonly Option<string> _source = Database.SourceOption;
    private readonly Option<string> _table = new("--table") { Description = "The table.", Required = true };
    private readonly Option<string> _schema = new("--schema") { Description = "The table's schema." };
    private readonly Option<string> _column = new("--column") { Description = "The LOB's column.", Required = true };
    private readonly Option<string[]> _key = new("--key") { Description = "A value of the primary key, or COLUMN=VALUE. Repeat it for several columns.", Required = true };
    private readonly Option<long?> _position = Numbers.AtLeast(1, "--position", "Where to start, from 1: in bytes, or for text in UTF-16 units.");
    private readonly Option<long?> _length = Numbers.AtLeast(0, "--length", "The most to read.");
    private readonly Option<string> _output = Destination.Option;
    private readonly Option<string> _input = new("--input", "-i") { Description = "Read this file rather than standard input.", HelpName = "FILE" };
    private readonly Option<string> _encoding = new("--encoding") { Description = "The input's encoding, for a text column. By default UTF-8, or what a byte-order mark says." };
    private readonly Option<bool> _append = new("--append") { Description = "Write after the end." };
    private readonly Option<bool> _insert = new("--insert") { Description = "Add the row if it is missing." };
    private readonly Option<bool> _hash = new("--sha256") { Description = "Also give the hash of the value, as get writes it." };
    private readonly Option<bool> _hex = new("--hex") { Description = "The pattern is bytes in hex." };
    private readonly Option<bool> _all = new("--all") { Description = "Give every match rather than the first." };
    private readonly Argument<string> _pattern = new("pattern") { Description = "The text to find." };
    private readonly Printing _printing = new(terminal);

    private Symbol[] Cell => [_source, _table, _schema, _column, _key];

    public static byte[] FromHex(string text)
    {
        try
        {
            return Convert.FromHexString(text.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? text[2..] : text);
        }
        catch (FormatException)
        {
            throw new UsageException("Write bytes as pairs of hex digits, such as 89504E47.");
        }
    }

    public IEnumerable<Command> All() =>
    [
        Define("put", "Replaces a LOB, or writes into it, all or nothing.", [_input, _position, _append, _insert, _encoding], readOnly: false, PutAsync),
        Define("get", "Writes a LOB, or a range of it. Text comes in UTF-8.", [_output, _position, _length], readOnly: true, GetAsync),
        Define("stat", "Describes a LOB.", [_hash, .. _printing.Options], readOnly: true, StatAsync),
        Define("find", "Gives the position of a pattern in a LOB, and fails if there is none.", [_pattern, _hex, _position, _all], readOnly: true, FindAsync),
    ];

    private static async Task CopyOutAsync(Lob lob, long position, long? length, Stream output, IProgress<long>? progress, CancellationToken token)
    {
        long most = length ?? long.MaxValue, done = 0;
        if (position > 1 && position > await lob.GetLengthAsync(token))
            return;
        if (lob is Blob blob)
        {
            await using Stream stream = await blob.GetBinaryStreamAsync(position, null, token);
            byte[] bytes = new byte[PieceSize];
            for (int count; (count = await stream.ReadAsync(bytes.AsMemory(0, (int)Math.Min(PieceSize, most - done)), token)) > 0;)
            {
                await output.WriteAsync(bytes.AsMemory(0, count), token);
                done += count;
                progress?.Report(done);
            }

            return;
        }

        using TextReader reader = await ((Clob)lob).GetCharacterStreamAsync(position, null, token);
        try
        {
            await using var writer = new StreamWriter(output, new UTF8Encoding(false, throwOnInvalidBytes: true), leaveOpen: true);
            char[] text = new char[PieceSize];
            for (int count; done < most && (count = await reader.ReadAsync(text.AsMemory(0, (int)Math.Min(PieceSize, most - done)), token)) > 0;)
            {
                await writer.WriteAsync(text.AsMemory(0, count), token);
                done += count;
                progress?.Report(done);
            }
        }
        catch (EncoderFallbackException)
        {
            throw new UsageException("The range starts or ends inside a character that takes two positions. Move it by one.");
        }
    }

    private Command Define(string name, string description, Symbol[] symbols, bool readOnly, Func<ParseResult, LobConnection, LobCell, CancellationToken, Task<int>> run) =>
        CommandBuilder.Define(name, description, [.. Cell, .. symbols], async (given, token) =>
        {
            await using LobConnection db = await Database.Require(given, _source, terminal).OpenAsync(readOnly, token);
            return await run(given, db, await LobCell.FindAsync(db, given.GetRequiredValue(_table), given.GetValue(_schema), given.GetRequiredValue(_column), given.GetRequiredValue(_key), token), token);
        });

    private async Task<int> PutAsync(ParseResult given, LobConnection db, LobCell cell, CancellationToken token)
    {
        (long? position, bool appends, bool inserts) = (given.GetValue(_position), given.GetValue(_append), given.GetValue(_insert));
        if (new[] { position is not null, appends, inserts }.Count(chosen => chosen) > 1)
            throw new UsageException("Give only one of --position, --append and --insert.");
        if (given.GetValue(_encoding) is not null && !cell.IsText)
            throw new UsageException($"--encoding is for text, and {cell.Column.Described} holds bytes.");
        await using Stream? file = given.GetValue(_input) is { } path and not "-" ? File.OpenRead(path) : null;
        await using DbTransaction transaction = await db.BeginTransactionAsync(token);
        await terminal.WithProgressAsync("bytes", async progress =>
        {
            await using var input = new Input(file ?? terminal.Input, progress, token);
            using TextReader? text = cell.IsText ? await input.DecodeAsync(given.GetValue(_encoding)) : null;
            await using Lob? lob = position is null && !appends ? null : await cell.RequireAsync(token);
            try
            {
                if (lob is null)
                    await cell.ReplaceAsync(text ?? (object)input, inserts, token);
                else
                    await WriteAtAsync(lob, position ?? await lob.GetLengthAsync(token) + 1, input, text, token);
            }
            catch (Exception failure) when ((failure.InnerException ?? failure) is DecoderFallbackException)
            {
                throw new LobDriverException(LobErrorCode.InvalidText, $"The input is not valid {input.Encoding!.WebName.ToUpperInvariant()}. Name its encoding with --encoding, such as windows-1252.");
            }

            return true;
        });
        await transaction.CommitAsync(token);
        return 0;
    }

    private static async Task WriteAtAsync(Lob lob, long position, Stream bytes, TextReader? text, CancellationToken token)
    {
        if (lob is Blob blob)
        {
            await using Stream stream = blob.SetBinaryStream(position);
            await bytes.CopyToAsync(stream, PieceSize, token);
            return;
        }

        await using TextWriter writer = ((Clob)lob).SetCharacterStream(position);
        char[] piece = new char[PieceSize];
        for (int count; (count = await text!.ReadAsync(piece, token)) > 0;)
            await writer.WriteAsync(piece.AsMemory(0, count), token);
    }

    private async Task<int> GetAsync(ParseResult given, LobConnection db, LobCell cell, CancellationToken token)
    {
        await using Lob lob = await cell.RequireAsync(token);

        // Progress would mix with a value that goes to the same terminal.
        Terminal shown = given.GetValue(_output) is null && terminal.Width is not null ? terminal with { ShowsProgress = false } : terminal;
        return await shown.WithProgressAsync(cell.IsText ? "characters" : "bytes", async progress =>
        {
            await Destination.WriteAsync(given.GetValue(_output), [SourceFile(given)], terminal, output => CopyOutAsync(lob, given.GetValue(_position) ?? 1, given.GetValue(_length), output, progress, token));
            return 0;
        });
    }

    private async Task<int> StatAsync(ParseResult given, LobConnection db, LobCell cell, CancellationToken token)
    {
        await using Lob? lob = await cell.LocateAsync(token);
        OrderedDictionary<string, object> facts = new() { ["column"] = cell.Column.Reference, ["type"] = cell.Column.Type.Name, ["null"] = lob is null };
        if (lob is not null)
            facts[cell.IsText ? "characters" : "bytes"] = await lob.GetLengthAsync(token);
        if (lob is not null && given.GetValue(_hash))
        {
            using var hash = SHA256.Create();
            await using (var hashing = new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write))
                await CopyOutAsync(lob, 1, null, hashing, null, token);
            facts["sha256"] = Convert.ToHexStringLower(hash.Hash!);
        }

        return await _printing.RunAsync(given, [SourceFile(given)], async printer =>
        {
            await printer.BeginAsync(null, facts.Keys);
            await printer.WriteAsync(facts, token);
        });
    }

    private async Task<int> FindAsync(ParseResult given, LobConnection db, LobCell cell, CancellationToken token)
    {
        string pattern = given.GetRequiredValue(_pattern);
        if (pattern.Length == 0 || (given.GetValue(_hex) && cell.IsText))
            throw new UsageException(pattern.Length == 0 ? "The pattern is empty." : $"--hex is for bytes, and {cell.Column.Described} holds text.");
        byte[] bytes = given.GetValue(_hex) ? FromHex(pattern) : Encoding.UTF8.GetBytes(pattern);
        await using Lob lob = await cell.RequireAsync(token);
        long found = 0;
        for (long at = given.GetValue(_position) ?? 1; found == 0 || given.GetValue(_all); at++, found++)
        {
            if ((at = lob is Clob clob ? await clob.PositionAsync(pattern.AsMemory(), at, 1, token) : await ((Blob)lob).PositionAsync(bytes, at, 1, token)) < 0)
                break;
            terminal.Say($"{at}");
        }

        if (found == 0)
            terminal.Report("The pattern does not occur.");
        return found == 0 ? ExitCodes.Failed : 0;
    }

    private string? SourceFile(ParseResult given) => Database.Require(given, _source, terminal).FilePath;
}
