using System.Data.Common;
using LobDriver.Parameters;
using LobDriver.Providers;
using LobDriver.Session;

namespace LobDriver.Ado;

/// <summary>
/// Streams, readers and LOBs as the values of ADO.NET parameters. Where the driver cannot run the command,
/// an instance puts their whole content in their place until it is disposed.
/// </summary>
internal sealed class LargeParameters : IDisposable
{
    private readonly List<(DbParameter Parameter, object Given)> _replaced = [];

    public static bool AreIn(CommandPart[] parts, ConnectionSession session)
    {
        foreach (CommandPart part in parts)
        {
            for (int i = 0; i < part.Parameters.Count; i++)
            {
                if (IsLarge(part.Parameters[i], session))
                    return true;
            }
        }

        return false;
    }

    public static bool IsLarge(DbParameter parameter, ConnectionSession session) =>
        parameter.Value is Stream or TextReader or Lob or Bfile && !session.Provider.TakesAsItIs(parameter);

    /// <summary>Gives the value of a large parameter. A size is the length to take from a stream or reader.</summary>
    public static SqlValue ValueOf(DbParameter parameter, ConnectionSession session) => parameter.Value switch
    {
        Stream stream when parameter.Size > 0 =>
            ParameterValues.From(stream, stream.CanSeek ? Math.Clamp(stream.Length - stream.Position, 0, parameter.Size) : parameter.Size, session),
        TextReader reader when parameter.Size > 0 => ParameterValues.From(reader, parameter.Size, session),
        Blob { IsEmptyMarker: true } => ParameterValues.From(Stream.Null, 0, session),
        var value => ParameterValues.From(value, session),
    };

    public static ValueTask<LargeParameters> LoadAsync(CommandPart[] parts, ConnectionSession session, IoMode io) => session.RunAsync(
        async () =>
        {
            await session.DrainAsync(io).ConfigureAwait(false);
            DbParameter[] large = [.. parts.SelectMany(part => part.Parameters.Cast<DbParameter>()).Where(parameter => IsLarge(parameter, session)).Distinct()];
            SqlValue[] values = Array.ConvertAll(large, parameter => ValueOf(parameter, session));
            ParameterValues.Check(values);
            var contents = new object?[large.Length];
            try
            {
                for (int i = 0; i < large.Length; i++)
                    contents[i] = values[i].Reference is LobInput input ? await WholeValues.LoadAsync(input, session.Context, io).ConfigureAwait(false) : values[i].ToObject();
            }
            finally
            {
                await ParameterValues.CloseInputsAsync(values, io).ConfigureAwait(false);
            }

            var loaded = new LargeParameters();
            foreach ((DbParameter parameter, object? content) in large.Zip(contents))
            {
                loaded._replaced.Add((parameter, parameter.Value!));
                parameter.Value = content;
            }

            return loaded;
        },
        io);

    public void Dispose() => _replaced.ForEach(entry => entry.Parameter.Value = entry.Given);
}
