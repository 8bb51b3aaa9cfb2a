@import dev.muster.console.web.Link
@param String name
@param String fullName
<a class="person" href="${Link.page("users", name)}">
  <strong>${fullName.isEmpty() ? name : fullName}</strong>
  @if(!fullName.isEmpty() && !fullName.equals(name))
    <small>${name}</small>
  @endif
</a>
