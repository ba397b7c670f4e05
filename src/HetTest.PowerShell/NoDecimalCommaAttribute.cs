using System.Management.Automation;
using HetTest.Core;

namespace HetTest.PowerShell;

/// <summary>Refuses text such as '0,5' for a number, which PowerShell would bind as 5.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NoDecimalCommaAttribute : ArgumentTransformationAttribute
{
    public override object Transform(EngineIntrinsics engineIntrinsics, object inputData)
    {
        foreach (object? item in LanguagePrimitives.GetEnumerable(inputData) ?? new[] { inputData })
        {
            object? value = item is PSObject wrapper ? wrapper.BaseObject : item;
            if (value is string text && text.Contains(','))
            {
                throw new ArgumentTransformationMetadataException(
                    $"{Wording.Quote(text)} has a comma. " +
                    "Write decimals with a point, as in 0.5, and a list without quotes around it.");
            }
        }
        return inputData;
    }
}
