@import dev.muster.console.form.Field
@import dev.muster.console.web.Data
@import java.util.List
@param Field field
@param String name
@param Data value
!{List<Data> entries = value.items();}
<div role="group" aria-labelledby="l-${field.key()}" data-list data-next="${entries.size()}">
  @if(field.hasEditablePart())
    <input type="hidden" name="${name}" value="">
  @endif
  @for(int row = 0; row < entries.size(); row++)
    @template.form.entry(field, name, String.valueOf(row), entries.get(row))
  @endfor
  @if(field.editable())
    <template>@template.form.entry(field, name, "{row}", Data.NONE)</template>
    <button class="btn btn-sm" type="button" data-add aria-label="Add to: ${field.label()}">Add</button>
  @elseif(entries.isEmpty())
    <span class="text-secondary">None</span>
  @endif
</div>
