using OnlineBci.Decoding.People;

namespace OnlineBci.Daemon.Api;

/// <param name="To">The new name, or the person to merge into.</param>
internal sealed record PersonChange(string Name, string? To = null);

internal sealed record PeopleList(IReadOnlyList<PersonInfo> People);

internal sealed record ApiError(string Error);
