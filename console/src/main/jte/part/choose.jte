@import dev.muster.console.form.Choice
@import dev.muster.console.web.Request
@import java.util.List
@param Request r
@param String name
@param String label
@param List<Choice> choices
<div class="ask">
  <label class="form-label" for="ask-${name}">${label}</label>
  <select class="form-select" id="ask-${name}" name="${name}">
    @for(Choice choice : choices)
      <option value="${choice.text()}" selected="${choice.text().equals(r.text(name))}">${choice.label()}</option>
    @endfor
  </select>
</div>
