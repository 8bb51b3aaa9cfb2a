@param boolean online
<span class="presence ${online ? "is-online" : ""}">${online ? "Online" : "Offline"}</span>
