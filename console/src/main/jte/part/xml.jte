@param String xml
<div class="card">
  <div class="card-header">
    <h2 class="card-title">The document, as devices get it</h2>
    <div class="card-actions"><button class="btn" type="button" data-copy="xml">Copy</button></div>
  </div>
  <pre class="xml" id="xml">${xml}</pre>
</div>
