@import dev.muster.console.form.Choice
@import java.util.List
@param List<Choice> choices
@for(Choice choice : choices)
  <li role="option" data-value="${choice.text()}">${choice.text()}<small>${choice.label()}</small></li>
@endfor
