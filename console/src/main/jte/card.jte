@import dev.muster.console.web.Assets
@import gg.jte.Content
<%-- A page for those who have no session. --%>
@param String title
@param String problem
@param Content content
@template.shell(title = title, content = @`
  <main class="lone">
    <p class="brand"><img src="${Assets.link("icon.svg")}" alt="" width="36" height="36">Muster</p>
    <div class="card">
      <div class="card-body">
        <h1 class="h2 mb-3">${title}</h1>
        @template.part.problem(text = problem)
        ${content}
      </div>
    </div>
  </main>
`)
