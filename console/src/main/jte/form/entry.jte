@import dev.muster.console.form.Field
@import dev.muster.console.web.Data
@param Field field
@param String name
@param String row
@param Data value
<div class="entry">
  @if(field.hasEditablePart())
    <input type="hidden" name="${name}" value="${row}">
  @endif
  @template.form.parts(field, name + "." + row, value)
  @if(field.editable())
    <button class="btn btn-ghost-danger" type="button" data-remove>Remove</button>
  @endif
</div>
