@import dev.muster.console.form.Field
@import dev.muster.console.web.Data
@param Field field
@param Field part
@param String entryName
@param Data entry
!{String name = entryName + "." + part.key();}
!{Data value = field.partOf(entry, part);}
<div class="entry-part">
  <label class="${field.parts().size() == 1 ? "visually-hidden" : ""}" for="${name}">${part.label()}</label>
  @template.form.control(part, name, value)
  <%-- A browser sends no disabled control, and the entry is saved whole. --%>
  @if(field.hasEditablePart() && !part.editable())
    <input type="hidden" name="${name}" value="${part.show(value)}">
  @endif
</div>
