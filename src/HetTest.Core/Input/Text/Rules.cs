namespace HetTest.Core.Input.Text;

/// <summary>Recognises the lines that sqlcmd, psql, mysql and Markdown draw between the parts of a table.</summary>
internal static class Rules
{
    /// <summary>The vertical line among Unicode's box-drawing characters.</summary>
    public const char BoxBar = '\u2502';

    /// <summary>
    /// Directly under the header, single dashes make a rule. Elsewhere they are a row of blanks or zeros, and it takes
    /// a longer stroke.
    /// </summary>
    public static bool IsRule(IReadOnlyList<string> fields, bool isUnderHeader)
    {
        if (!fields.All(field => field.All(IsPartOfRule))) return false;
        int strokesNeeded = isUnderHeader ? 1 : 3;
        return fields.Any(field => field.Count(IsStroke) >= strokesNeeded);
    }

    public static bool IsPartOfRule(char c) => IsStroke(c) || c is '+' or '|' or ':' or ' ';

    private static bool IsStroke(char c) => c is '-' or '=' or (>= '\u2500' and <= '\u257F');
}
