import { Diary } from "./Diary";

export default function Sowing() {
  return (
    <>
      <h1>Sowing</h1>
      <Diary trays={[{ code: "a1", crop: "Leek" }, { code: "b2", crop: "Beetroot" }]} />
    </>
  );
}
