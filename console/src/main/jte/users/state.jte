@import dev.muster.console.web.Data
@param Data user
@if(!user.text("status").equals("enabled"))
  @template.part.status(user.text("status"))
@elseif(!user.is("hasPassword") && user.number("clients") == 0)
  <span class="tag tag-pending">Not activated</span>
@else
  @template.part.online(user.number("clients") > 0)
@endif
