// A page opens at its top. Streamlit sees to that after a link, but not after a button that leads to another page.
{
  const page = document.currentScript?.getAttribute("data-page") ?? "";
  if (document.body.getAttribute("data-page") !== page) {
    document.body.setAttribute("data-page", page);
    document.querySelector(":--main")?.scrollTo(0, 0);
  }
}
