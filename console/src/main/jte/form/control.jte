@import dev.muster.console.form.Choice
@import dev.muster.console.form.Field
@import dev.muster.console.web.Data
@import dev.muster.console.web.Link
@param Field field
@param String name
@param Data value
@param boolean invalid = false
@param String hint = null
!{boolean locked = !field.editable();}
@if(field.kind() == Field.Kind.FLAG)
  <div class="form-check form-switch">
    @if(!locked)
      <input type="hidden" name="${name}" value="false">
    @endif
    <input class="form-check-input" type="checkbox" role="switch" aria-describedby="${hint}" id="${name}" name="${name}" value="true" checked="${value.text().equals("true")}" disabled="${locked}">
    <span class="switch-word" aria-hidden="true"></span>
  </div>
@elseif(field.kind() == Field.Kind.CHOICE)
  <select class="form-select" id="${name}" name="${name}" disabled="${locked}" aria-describedby="${hint}" aria-invalid="${invalid ? "true" : null}">
    @for(Choice choice : field.choicesWith(value))
      <option value="${choice.text()}" selected="${choice.text().equals(value.text())}">${choice.label()}</option>
    @endfor
  </select>
@elseif(field.kind() == Field.Kind.LINES)
  <textarea class="form-control font-monospace" id="${name}" name="${name}" rows="3" spellcheck="false" disabled="${locked}" aria-describedby="${hint}" aria-invalid="${invalid ? "true" : null}">${field.show(value)}</textarea>
@else
  <input class="form-control ${field.kind() == Field.Kind.TEXT ? "" : "is-short"}" id="${name}" name="${name}" value="${field.show(value)}" spellcheck="false" disabled="${locked}" aria-describedby="${hint}" inputmode="${field.kind() == Field.Kind.NUMBER ? "numeric" : null}" aria-invalid="${invalid ? "true" : null}" data-picker="${field.picker().isEmpty() ? null : Link.page("suggestions", field.picker()).toString()}">
@endif
