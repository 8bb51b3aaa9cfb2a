@import dev.muster.console.form.Wording
@import dev.muster.console.web.Data
@import java.util.List
@param String subject
@param List<Data> differences
@param boolean fresh = false
@if(!differences.isEmpty())
  <dl class="differences">
    @for(Data difference : differences)
      <dt>${Wording.label(subject, difference.text("key"))}</dt>
      <dd>
        @if(fresh || difference.text("key").equals("password"))
          ${Wording.value(difference.get("after"))}
        @else
          @template.part.difference(difference)
        @endif
      </dd>
    @endfor
  </dl>
@endif
