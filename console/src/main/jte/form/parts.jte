@import dev.muster.console.form.Field
@import dev.muster.console.web.Data
@param Field field
@param String name
@param Data value
<div class="entry-parts">
  @for(Field part : field.parts())
    !{String partName = name + "." + part.key();}
    <div class="entry-part">
      <label class="${field.parts().size() == 1 ? "visually-hidden" : ""}" for="${partName}">${part.label()}</label>
      @if(part.isList())
        @template.form.list(part, partName, field.partOf(value, part))
      @else
        @template.form.control(field = part, name = partName, value = field.partOf(value, part))
        <%-- A browser sends no disabled control, and the entry is saved whole. --%>
        @if(field.hasEditablePart() && !part.editable())
          <input type="hidden" name="${partName}" value="${part.show(field.partOf(value, part))}">
        @endif
      @endif
    </div>
  @endfor
</div>
