using System.Globalization;
using System.Runtime.CompilerServices;
using System.Xml;
using HetTest.Core.Numerics;

namespace HetTest.Core.Input.Workbooks.OpenXml;

/// <summary>
/// Steps through XML by local names. Prefixes and namespaces differ between programs, and between Strict and
/// Transitional Open XML, while the names do not.
/// </summary>
internal static class XmlWalking
{
    /// <summary>Moves to the next element of that name, however deep.</summary>
    public static bool MoveToNext(this XmlReader xml, string name)
    {
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element && xml.LocalName == name) return true;
        }
        return false;
    }

    /// <summary>Moves from an element, or from anywhere in one of its children, to its next child.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool MoveToChild(this XmlReader xml, int parentDepth)
    {
        if (xml.Depth == parentDepth && xml.IsEmptyElement) return false;
        while (xml.Read() && xml.Depth > parentDepth)
        {
            if (xml.NodeType == XmlNodeType.Element && xml.Depth == parentDepth + 1) return true;
        }
        return false;
    }

    public static bool MoveToChild(this XmlReader xml, int parentDepth, string name)
    {
        while (xml.MoveToChild(parentDepth))
        {
            if (xml.LocalName == name) return true;
        }
        return false;
    }

    public static bool IsSet(this XmlReader xml, string attribute) => IsTrue(xml.GetAttribute(attribute));

    public static bool IsTrue(string? text) =>
        text?.Trim() is { } flag && (flag == "1" || flag.Equals("true", StringComparison.OrdinalIgnoreCase));

    public static int? Integer(this XmlReader xml, string attribute) =>
        xml.GetAttribute(attribute) is { Length: > 0 } text ? int.Parse(text, CultureInfo.InvariantCulture) : null;

    /// <summary>An attribute in a namespace, such as r:id.</summary>
    public static string? PrefixedAttribute(this XmlReader xml, string name)
    {
        string? value = null;
        while (xml.MoveToNextAttribute())
        {
            if (xml.LocalName == name) value = xml.Value;
        }
        xml.MoveToElement();
        return value;
    }
}
