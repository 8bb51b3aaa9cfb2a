@import dev.muster.console.web.Assets
@import gg.jte.Content
@param String title
@param Content content
<!DOCTYPE html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="htmx-config" content='{"allowEval":false,"allowScriptTags":false,"includeIndicatorStyles":false,"historyEnabled":false,"timeout":10000}'>
  <title>${title} · Muster</title>
  <link rel="icon" href="${Assets.link("icon.svg")}">
  <link rel="stylesheet" href="${Assets.link("tabler.css")}">
  <link rel="stylesheet" href="${Assets.link("console.css")}">
  <script defer src="${Assets.link("htmx.js")}"></script>
  <script type="module" src="${Assets.link("console.js")}"></script>
  <script type="module" src="${Assets.link("editor.js")}"></script>
  <script type="module" src="${Assets.link("picker.js")}"></script>
</head>
<body>
${content}
</body>
</html>
