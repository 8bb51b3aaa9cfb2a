@import dev.muster.console.web.Request
@import java.util.List
<%-- Passes fields of this request on to the next. --%>
@param Request r
@param List<String> names
@for(String name : names)
  @for(String value : r.input().all(name))
    <input type="hidden" name="${name}" value="${value}">
  @endfor
@endfor
