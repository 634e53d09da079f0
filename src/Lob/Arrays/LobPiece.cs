namespace LobDriver;

/// <summary>A piece of one range of a piecewise <see cref="LobArray"/> call. An empty range has one empty piece.</summary>
/// <typeparam name="T">Byte or char.</typeparam>
/// <param name="Index">The range's place in the list, from 0.</param>
/// <param name="Data">The data, valid until the next piece is asked for.</param>
/// <param name="IsFirst">Whether the piece starts its range. Writes ignore it.</param>
/// <param name="IsLast">Whether the piece ends its range. Writes ignore it.</param>
public readonly record struct LobPiece<T>(int Index, ReadOnlyMemory<T> Data, bool IsFirst = false, bool IsLast = false);
